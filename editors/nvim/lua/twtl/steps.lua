-- Steps through the result with the cursor, and marks the source. The server says what to draw.

local marks = require('twtl.step_marks')

local M = {}

--- The answer to `twtl/step`.
---@class twtl.Step
---@field step integer
---@field heading string
---@field remaining string
---@field marks { range: lsp.Range, mark: string }[]
---@field windows { label: string, text: string, left: integer, position: lsp.Position|vim.NIL }[]
---@field cell { line: integer, column: integer }|vim.NIL The robot on the map in the result's text.
---@field closed { line: integer, column: integer }[] The cells there that a `during` closes.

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

--- Nil while no result with steps fits the source.
---@type twtl.Walk?
local walk

--- It outlasts a refresh of the result.
---@type integer?
local step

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

--- Takes the marks away, and forgets a step that is on its way.
local function hide()
  if walk and walk.request and not walk.view.client:is_stopped() then
    walk.view.client:cancel_request(walk.request)
  end
  if walk then
    walk.request = nil
  end
  marks.erase()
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
    marks.erase()
    if failure then
      vim.notify(failure.message, vim.log.levels.WARN)
    elseif vim.api.nvim_buf_is_valid(source) and vim.api.nvim_buf_get_changedtick(source) == version then
      if vim.api.nvim_buf_is_loaded(source) then
        marks.in_source(source, client.offset_encoding, shown)
      end
      local row = row_with(active.rows, shown.step)
      marks.in_result(active.view.buffer, row and row.line or 0, active.shift, shown)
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
  marks.define_highlights()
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
