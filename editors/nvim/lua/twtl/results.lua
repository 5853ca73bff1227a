-- The scratch window that shows the latest command's result and keeps it up to date.

local steps = require('twtl.steps')

local M = {}

--- The parameters of `twtl/result`, and the answer to `twtl/render`.
---@class twtl.Result
---@field uri string
---@field spec string|vim.NIL A map needs none.
---@field command string
---@field example integer? Which of the spec's examples it is about.
---@field steps integer|vim.NIL? How many steps `twtl/step` can show of it.
---@field log string? The URI of the log that it is about.
---@field with string? The spec that it is compared with, if not the last commit.
---@field words twtl.Word[]? What a comparison has found.
---@field title string
---@field summary string
---@field status 'yes'|'no'|'undecided'|'error'
---@field tone 'doubtful'|'neutral'|nil How to show a `yes` that is no plain pass.
---@field text string
---@field range lsp.Range The spec's name.
---@field windows { label: string, range: lsp.Range }[]
---@field warnings twtl.Warning[]? An older server sends none.
---@field exports string[]? The extensions of the files that it can be saved as.

---@class twtl.Warning
---@field message string
---@field place string Such as `site.ts:4:2`.
---@field location lsp.Location?

---@class twtl.View
---@field buffer integer
---@field client vim.lsp.Client
---@field result twtl.Result
---@field request integer? The refresh under way.

--- A pause in typing of this length refreshes the window.
local REFRESH_DELAY_MS = 300

local HIGHLIGHTS = {
  yes = 'DiagnosticOk',
  doubtful = 'DiagnosticWarn',
  neutral = 'DiagnosticInfo',
  no = 'DiagnosticError',
  undecided = 'DiagnosticWarn',
  error = 'DiagnosticError',
}

local namespace = vim.api.nvim_create_namespace('twtl.results')
local timer = assert(vim.uv.new_timer())

---@type twtl.View?
local current

--- What asks for the same result again.
---@param result twtl.Result
---@return table
function M.question_of(result)
  return {
    uri = result.uri,
    spec = result.spec,
    command = result.command,
    example = result.example,
    with = result.with,
    log = result.log,
  }
end

---@param warning twtl.Warning
---@return string
local function warning_line(warning)
  return ('warning: %s: %s'):format(warning.place, warning.message)
end

--- Long lines wrap, unless that would break up a map: numbered rows above the timeline.
---@param lines string[]
---@param window integer
---@return boolean
local function can_wrap(lines, window)
  local width = vim.api.nvim_win_get_width(window)
  for _, line in ipairs(lines) do
    if line:find('^%s+step  ') then
      break
    elseif line:find('^%s+%d') and vim.fn.strdisplaywidth(line) > width then
      return false
    end
  end
  return true
end

---@param view twtl.View
---@param outdated string? Why the result could not be brought up to date.
local function draw(view, outdated)
  local result = view.result
  local lines = vim.split(result.text, '\r?\n', { trimempty = true })
  -- Straight below the verdict, since the window may be too low to show the end.
  local warnings = result.warnings or {}
  for index, warning in ipairs(warnings) do
    table.insert(lines, 1 + index, warning_line(warning))
  end
  if outdated then
    table.insert(lines, 1, 'Out of date: ' .. outdated:gsub('%s+', ' '))
  end
  vim.bo[view.buffer].modifiable = true
  vim.api.nvim_buf_set_lines(view.buffer, 0, -1, false, lines)
  vim.bo[view.buffer].modifiable = false
  vim.api.nvim_buf_clear_namespace(view.buffer, namespace, 0, -1)
  local highlight = HIGHLIGHTS[outdated and 'doubtful' or result.tone] or HIGHLIGHTS[result.status]
  vim.api.nvim_buf_set_extmark(view.buffer, namespace, 0, 0, { line_hl_group = highlight })
  for index = 1, #warnings do
    local row = index + (outdated and 1 or 0)
    vim.api.nvim_buf_set_extmark(view.buffer, namespace, row, 0, { line_hl_group = 'DiagnosticWarn' })
  end
  local keys = (type(result.steps) == 'number' and ']] [[ step  ' or '') .. '<CR> source  s save  q close '
  keys = (#(result.words or {}) > 0 and 'i insert  ' or '') .. keys
  for _, window in ipairs(vim.fn.win_findbuf(view.buffer)) do
    -- A percent sign in a spec's name would otherwise be evaluated.
    vim.wo[window][0].statusline = ' ' .. result.title:gsub('%%', '%%%%') .. '%=' .. keys
    vim.wo[window][0].wrap = can_wrap(lines, window)
  end
  if outdated then
    steps.suspend()
  else
    steps.follow(view, M.question_of(result))
  end
end

---@param view twtl.View
local function cancel_refresh(view)
  timer:stop()
  if view.request and not view.client:is_stopped() then
    view.client:cancel_request(view.request)
  end
  view.request = nil
end

--- A refresh that takes longer marks the last result as out of date.
local SLOW_REFRESH_MS = 500

--- While the mission is half typed the last result stays, marked as out of date.
---@param view twtl.View
local function refresh(view)
  local last = view.result
  local source = vim.uri_to_bufnr(last.uri)
  if view ~= current then
    return
  end
  -- After a restart another client serves the mission. The server reads a closed one from disk.
  view.client = vim.lsp.get_clients({ name = 'twtl', bufnr = source })[1] or view.client
  if view.client:is_stopped() then
    return draw(view, 'the server is not running')
  end
  local params = M.question_of(last)
  local _, request
  _, request = view.client:request('twtl/render', params, function(failure, result)
    if view ~= current or view.request ~= request then
      return
    end
    view.request = nil
    if failure then
      draw(view, failure.message)
    elseif result.status == 'error' and last.status ~= 'error' then
      draw(view, result.summary)
    else
      view.result = result
      draw(view)
    end
  end, source)
  view.request = request
  vim.defer_fn(function()
    if view == current and request and view.request == request then
      draw(view, 'it is being worked out again')
    end
  end, SLOW_REFRESH_MS)
end

--- Goes to the warning or the window that the cursor's line is about, else to the spec.
---@param view twtl.View
local function go_to_source(view)
  local line = vim.api.nvim_get_current_line()
  local windows = view.result.windows
  -- A row of the table starts with its window's number; the timeline says "window 2 finishes".
  local numbered = windows[tonumber(line:match('^%s*(%d+) '))]
  local target = numbered and line:find(numbered.label, 1, true) and numbered
    or windows[tonumber(line:match('window (%d+)'))]
    or view.result
  if vim.fn.bufwinid(vim.uri_to_bufnr(view.result.uri)) == -1 then
    vim.cmd.wincmd('p')
  end
  local location = { uri = view.result.uri, range = target.range }
  for _, warning in ipairs(view.result.warnings or {}) do
    if line == warning_line(warning) and type(warning.location) == 'table' then
      location = warning.location
      -- The file may have no window yet, and must not take that of the result.
      if vim.api.nvim_get_current_buf() == view.buffer then
        vim.cmd.wincmd('p')
      end
    end
  end
  vim.lsp.util.show_document(location, view.client.offset_encoding, { reuse_win = true, focus = true })
end

---@return integer buffer
local function create_buffer()
  local buffer = vim.api.nvim_create_buf(false, true)
  vim.bo[buffer].bufhidden = 'wipe'
  vim.bo[buffer].filetype = 'twtl-result'
  vim.keymap.set('n', 'q', '<Cmd>bwipeout<CR>', { buffer = buffer, nowait = true, desc = 'Close the result' })
  vim.keymap.set('n', '<CR>', function()
    go_to_source(assert(current))
  end, { buffer = buffer, desc = 'Go to the source' })
  vim.keymap.set('n', 's', '<Cmd>TwtlSave<CR>', { buffer = buffer, nowait = true, desc = 'Save the result' })
  vim.keymap.set('n', 'i', function()
    require('twtl.words').insert(assert(current).client, current.result)
  end, { buffer = buffer, desc = 'Insert a found word as an example' })
  steps.attach(buffer)
  return buffer
end

---@param buffer integer
---@return integer window
local function open_window(buffer)
  local window = vim.api.nvim_open_win(buffer, false, { split = 'below', win = -1, style = 'minimal' })
  vim.wo[window][0].linebreak = true
  vim.wo[window][0].breakindent = true
  vim.wo[window][0].conceallevel = 2
  vim.wo[window][0].concealcursor = 'nc'
  vim.wo[window][0].winfixheight = true
  return window
end

---@param view twtl.View
local function follow_source(view)
  local group = vim.api.nvim_create_augroup('twtl.results', {})
  -- The server publishes diagnostics again when a file that the mission refers to changes.
  local events = { 'TextChanged', 'TextChangedI', 'TextChangedP', 'DiagnosticChanged', 'LspAttach', 'LspDetach' }
  vim.api.nvim_create_autocmd(events, {
    group = group,
    buffer = vim.uri_to_bufnr(view.result.uri),
    callback = function(event)
      -- Unless the mission itself is being typed, its model has changed, and there is nothing to wait for.
      local delay = event.event == 'DiagnosticChanged' and not timer:is_active() and 0 or REFRESH_DELAY_MS
      cancel_refresh(view)
      if event.event ~= 'DiagnosticChanged' then
        steps.suspend()
      end
      timer:start(delay, 0, function()
        vim.schedule(function()
          refresh(view)
        end)
      end)
    end,
  })
  vim.api.nvim_create_autocmd('BufFilePost', {
    group = group,
    buffer = vim.uri_to_bufnr(view.result.uri),
    callback = function(event)
      view.result.uri = vim.uri_from_bufnr(event.buf)
    end,
  })
  vim.api.nvim_create_autocmd('BufUnload', {
    group = group,
    buffer = view.buffer,
    callback = function()
      cancel_refresh(view)
      steps.reset()
      current = nil
      vim.api.nvim_clear_autocmds({ group = group })
    end,
  })
end

--- The result in the window, and the client that keeps it up to date.
---@return vim.lsp.Client?
---@return twtl.Result?
function M.shown()
  return current and current.client, current and current.result
end

---@param result twtl.Result
---@param client_id integer
function M.show(result, client_id)
  if current then
    cancel_refresh(current)
  end
  local buffer = current and current.buffer or create_buffer()
  local window = vim.fn.bufwinid(buffer)
  if window == -1 then
    window = open_window(buffer)
  end
  current = { buffer = buffer, client = assert(vim.lsp.get_client_by_id(client_id)), result = result }
  steps.reset()
  draw(current)
  follow_source(current)
  -- Lines to spare, for a step or for the notice that the result is out of date.
  local spare = type(result.steps) == 'number' and 4 or 1
  local height = math.min(vim.api.nvim_win_text_height(window, {}).all + spare, math.floor(vim.o.lines / 2))
  vim.api.nvim_win_set_height(window, height)
  vim.api.nvim_win_set_cursor(window, { 1, 0 })
end

return M
