-- Steps through the result with the cursor, and marks the source. The server says what to draw.

local M = {}

--- The answer to `twtl/step`.
---@class twtl.Step
---@field step integer
---@field heading string
---@field remaining string
---@field marks { range: lsp.Range, mark: string }[]
---@field windows { label: string, text: string, left: integer, position: lsp.Position|vim.NIL }[]
---@field cell { line: integer, column: integer }|vim.NIL The robot on the map in the result's text.

--- A row of the timeline, and the steps that it stands for.
---@class twtl.Row
---@field line integer From 0.
---@field first integer
---@field last integer

---@class twtl.Walk
---@field view twtl.View
---@field params table What asks for the result.
---@field rows twtl.Row[]
---@field shift integer Lines in the window that the result's text lacks.
---@field request integer?

local HIGHLIGHTS = {
  waiting = 'TwtlWaiting',
  running = 'TwtlRunning',
  finished = 'TwtlFinished',
  failed = 'TwtlFailed',
  dropped = 'TwtlDropped',
}

local namespace = vim.api.nvim_create_namespace('twtl.steps')

--- Nil while no result with steps fits the source.
---@type twtl.Walk?
local walk

--- It outlasts a refresh of the result.
---@type integer?
local step

---@type integer[]
local marked_buffers = {}

---@type table<integer, boolean?>
local watched = {}

local function define_highlights()
  local links = {
    TwtlWaiting = 'Underlined',
    TwtlRunning = 'DiffText',
    TwtlFinished = 'DiffAdd',
    TwtlDropped = 'Comment',
    TwtlCountdown = 'DiagnosticInfo',
    TwtlOverdue = 'DiagnosticError',
    TwtlRobot = 'IncSearch',
    TwtlStep = 'Visual',
  }
  for name, link in pairs(links) do
    vim.api.nvim_set_hl(0, name, { link = link, default = true })
  end
  -- No standard group has a red background.
  local failed = { fg = 'White', bg = 'DarkRed', ctermfg = 'White', ctermbg = 'DarkRed', default = true }
  vim.api.nvim_set_hl(0, 'TwtlFailed', failed)
end

local function erase()
  for _, buffer in ipairs(marked_buffers) do
    if vim.api.nvim_buf_is_valid(buffer) then
      vim.api.nvim_buf_clear_namespace(buffer, namespace, 0, -1)
    end
  end
  marked_buffers = {}
end

--- TextChanged is not enough: it misses an edit that is made from another window.
---@param source integer
local function erase_on_change(source)
  ---@return boolean detach
  local function changed()
    watched[source] = nil
    erase()
    return true
  end
  watched[source] = watched[source] or vim.api.nvim_buf_attach(source, false, { on_lines = changed, on_detach = changed })
end

--- The timeline is the table whose first column is headed "step".
---@param buffer integer
---@return twtl.Row[]
local function rows_of(buffer)
  local rows, is_inside = {}, false
  for number, line in ipairs(vim.api.nvim_buf_get_lines(buffer, 0, -1, false)) do
    local first, last = line:match('^%s+(%d+)%-?(%d*)')
    if is_inside and not first then
      break
    elseif is_inside then
      table.insert(rows, { line = number - 1, first = tonumber(first), last = tonumber(last) or tonumber(first) })
    end
    is_inside = is_inside or line:find('^%s+step  ') ~= nil
  end
  return rows
end

---@param rows twtl.Row[]
---@param wanted integer
---@return twtl.Row?
local function row_with(rows, wanted)
  return vim.iter(rows):find(function(row)
    return row.first <= wanted and wanted <= row.last
  end)
end

---@param window { left: integer }
---@return string
local function countdown_highlight(window)
  return window.left < 0 and 'TwtlOverdue' or 'TwtlCountdown'
end

---@param source integer
---@param encoding string
---@param shown twtl.Step
local function mark_source(source, encoding, shown)
  erase_on_change(source)
  ---@param position lsp.Position
  ---@return integer
  local function column(position)
    local line = vim.api.nvim_buf_get_lines(source, position.line, position.line + 1, false)[1] or ''
    return vim.str_byteindex(line, encoding, position.character, false)
  end
  for _, entry in ipairs(shown.marks) do
    local start, stop = entry.range.start, entry.range['end']
    local mark = { end_col = column(stop), hl_group = HIGHLIGHTS[entry.mark], strict = false }
    vim.api.nvim_buf_set_extmark(source, namespace, start.line, column(start), mark)
  end
  for _, window in ipairs(shown.windows) do
    if type(window.position) == 'table' then
      local text = { { ' ' .. window.text, countdown_highlight(window) } }
      local mark = { virt_text = text, virt_text_pos = 'inline', strict = false }
      vim.api.nvim_buf_set_extmark(source, namespace, window.position.line, column(window.position), mark)
    end
  end
end

--- Virtual lines do not wrap by themselves.
---@param text string
---@param width integer
---@return string[]
local function wrapped(text, width)
  local lines = {}
  for word in text:gmatch('%S+') do
    if #lines > 0 and vim.fn.strdisplaywidth(lines[#lines] .. word) < width then
      lines[#lines] = lines[#lines] .. ' ' .. word
    else
      table.insert(lines, word)
    end
  end
  return lines
end

---@param active twtl.Walk
---@param shown twtl.Step
local function mark_result(active, shown)
  local buffer, margin = active.view.buffer, { '      │ ', 'Comment' }
  local window = vim.fn.bufwinid(buffer)
  local lines = { { margin, { shown.heading, 'Title' } } }
  for _, line in ipairs(wrapped(shown.remaining, math.max(vim.fn.winwidth(window) - 10, 30))) do
    table.insert(lines, { margin, { line } })
  end
  for _, entry in ipairs(shown.windows) do
    table.insert(lines, { margin, { entry.label .. '  ' }, { entry.text, countdown_highlight(entry) } })
  end
  local row = row_with(active.rows, shown.step)
  local below = { virt_lines = lines, line_hl_group = row and 'TwtlStep' }
  vim.api.nvim_buf_set_extmark(buffer, namespace, row and row.line or 0, 0, below)
  if type(shown.cell) == 'table' then
    local line = shown.cell.line + active.shift
    local text = vim.api.nvim_buf_get_lines(buffer, line, line + 1, false)[1] or ''
    local cell = vim.fn.matchstrpos(text, ('\\%%%dv.\\%%(\\%%%dv.\\)\\='):format(shown.cell.column + 1, shown.cell.column + 2))
    if cell[2] >= 0 then
      vim.api.nvim_buf_set_extmark(buffer, namespace, line, cell[2], { end_col = cell[3], hl_group = 'TwtlRobot' })
    end
  end
  -- Neovim scrolls to the cursor, but not to the virtual lines below it.
  if row and window ~= -1 then
    vim.api.nvim_win_call(window, function()
      local lacking = vim.fn.winline() + #lines - vim.fn.winheight(0)
      vim.fn.winrestview({ topline = math.min(vim.fn.line('w0') + math.max(lacking, 0), vim.fn.line('.')) })
    end)
  end
end

--- Takes the marks away, and forgets a step that is on its way.
local function hide()
  if walk and walk.request and not walk.view.client:is_stopped() then
    walk.view.client:cancel_request(walk.request)
  end
  if walk then
    walk.request = nil
  end
  erase()
end

--- Only one request is under way, so the steps that the cursor passes meanwhile are skipped.
---@param active twtl.Walk
local function fetch(active)
  if active.request or not step then
    return
  end
  local client, source = active.view.client, vim.uri_to_bufnr(active.view.result.uri)
  local asked, version = step, vim.api.nvim_buf_get_changedtick(source)
  local params = vim.tbl_extend('force', active.params, { uri = active.view.result.uri, step = asked })
  local _, request
  _, request = client:request('twtl/step', params, function(failure, shown)
    if active ~= walk or active.request ~= request then
      return
    end
    active.request = nil
    erase()
    if failure then
      vim.notify(failure.message, vim.log.levels.WARN)
    elseif vim.api.nvim_buf_is_valid(source) and vim.api.nvim_buf_get_changedtick(source) == version then
      marked_buffers = { source, active.view.buffer }
      if vim.api.nvim_buf_is_loaded(source) then
        mark_source(source, client.offset_encoding, shown)
      end
      mark_result(active, shown)
    end
    if step ~= asked then
      fetch(active)
    end
  end, source)
  active.request = request
end

--- Shows a step, and puts the cursor on its row.
---@param wanted integer
local function go_to(wanted)
  if not walk then
    return
  end
  step = math.max(0, math.min(wanted, walk.view.result.steps - 1))
  local row, window = row_with(walk.rows, step), vim.fn.bufwinid(walk.view.buffer)
  if row and window ~= -1 then
    vim.api.nvim_win_set_cursor(window, { row.line + 1, 0 })
  end
  fetch(walk)
end

local function follow_cursor()
  if not walk then
    return
  end
  local line = vim.fn.line('.') - 1
  local row = vim.iter(walk.rows):find(function(candidate)
    return candidate.line == line
  end)
  if not row then
    step = nil
    hide()
  elseif not step or step < row.first or step > row.last then
    step = row.first
    fetch(walk)
  end
end

--- Takes the marks away until `follow` is called: the source has changed, or the result is gone.
function M.suspend()
  hide()
  walk = nil
end

--- Forgets the step too.
function M.reset()
  M.suspend()
  step = nil
end

--- Steps through the result that has just been drawn, from the same step as before.
---@param view twtl.View
---@param params table What asks for the result.
function M.follow(view, params)
  M.suspend()
  if type(view.result.steps) == 'number' then
    walk = { view = view, params = params, rows = rows_of(view.buffer), shift = #(view.result.warnings or {}) }
    if step then
      go_to(step)
    end
  end
end

--- Sets up the keys and the cursor of a result's buffer.
---@param buffer integer
function M.attach(buffer)
  define_highlights()
  vim.keymap.set('n', ']]', function()
    go_to((step or -1) + vim.v.count1)
  end, { buffer = buffer, desc = 'Next step' })
  vim.keymap.set('n', '[[', function()
    go_to((step or 0) - vim.v.count1)
  end, { buffer = buffer, desc = 'Previous step' })
  vim.keymap.set('n', 'gs', function()
    go_to(vim.v.count)
  end, { buffer = buffer, desc = 'Go to step [count]' })
  vim.api.nvim_create_autocmd('CursorMoved', { buffer = buffer, callback = follow_cursor })
end

return M
