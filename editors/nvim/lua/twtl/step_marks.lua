-- Draws one step: in the source, and below its row in the result.

local M = {}

local HIGHLIGHTS = {
  waiting = 'TwtlWaiting',
  running = 'TwtlRunning',
  finished = 'TwtlFinished',
  failed = 'TwtlFailed',
  dropped = 'TwtlDropped',
}

--- Rows of the map above and below the robot, where the map itself is out of view.
local NEARBY_ROWS = 2

local MARGIN = { '      │ ', 'Comment' }

local namespace = vim.api.nvim_create_namespace('twtl.steps')

---@type integer[]
local marked_buffers = {}

---@type table<integer, boolean?>
local watched = {}

function M.define_highlights()
  local links = {
    TwtlWaiting = 'Underlined',
    TwtlFinished = 'DiffAdd',
    TwtlDropped = 'Comment',
    TwtlCountdown = 'DiagnosticInfo',
    TwtlOverdue = 'DiagnosticError',
    TwtlRobot = 'IncSearch',
    TwtlClosed = 'TwtlFailed',
    TwtlStep = 'Visual',
  }
  for name, link in pairs(links) do
    vim.api.nvim_set_hl(0, name, { link = link, default = true })
  end
  -- No standard group has a red background, or a blue one that is easy to tell from green.
  for name, colour in pairs({ TwtlFailed = 'DarkRed', TwtlRunning = 'DarkBlue' }) do
    vim.api.nvim_set_hl(0, name, { fg = 'White', bg = colour, ctermfg = 'White', ctermbg = colour, default = true })
  end
end

function M.erase()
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
    M.erase()
    return true
  end
  watched[source] = watched[source] or vim.api.nvim_buf_attach(source, false, { on_lines = changed, on_detach = changed })
end

---@param window { left: integer }
---@return string
local function countdown_highlight(window)
  return window.left < 0 and 'TwtlOverdue' or 'TwtlCountdown'
end

---@param source integer
---@param encoding string
---@param shown twtl.Step
function M.in_source(source, encoding, shown)
  table.insert(marked_buffers, source)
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

---@param buffer integer
---@param line integer From 0.
---@return string
local function line_of(buffer, line)
  return line >= 0 and vim.api.nvim_buf_get_lines(buffer, line, line + 1, false)[1] or ''
end

--- The bytes of a map's cell, which is two columns wide.
---@param text string
---@param column integer On the screen, from 0.
---@return integer start
---@return integer stop
local function cell_in(text, column)
  local found = vim.fn.matchstrpos(text, ([[\%%%dv.\%%(\%%%dv.\)\=]]):format(column + 1, column + 2))
  return math.max(found[2], 0), math.max(found[3], 0)
end

--- The rows of the map around the robot, as virtual lines.
---@param buffer integer
---@param line integer
---@param column integer
---@return string[][][]
local function surroundings(buffer, line, column)
  local own, lines = tonumber(line_of(buffer, line):sub(1, 4)) or 0, {}
  for offset = -NEARBY_ROWS, NEARBY_ROWS do
    local text = line_of(buffer, line + offset)
    if tonumber(text:sub(1, 4)) == own + offset then
      local start, stop = cell_in(text, column)
      local cell = { text:sub(start + 1, stop), offset == 0 and 'TwtlRobot' or nil }
      table.insert(lines, { MARGIN, { text:sub(1, start) }, cell, { text:sub(stop + 1) } })
    end
  end
  return lines
end

---@param buffer integer
---@param row integer The step's line, from 0.
---@param shift integer Lines in the buffer that the result's text lacks.
---@param shown twtl.Step
function M.in_result(buffer, row, shift, shown)
  local window = vim.fn.bufwinid(buffer)
  if window == -1 then
    return
  end
  table.insert(marked_buffers, buffer)
  local lines = { { MARGIN, { shown.heading, 'Title' } } }
  for _, line in ipairs(wrapped(shown.remaining, math.max(vim.fn.winwidth(window) - 10, 30))) do
    table.insert(lines, { MARGIN, { line } })
  end
  for _, entry in ipairs(shown.windows) do
    table.insert(lines, { MARGIN, { entry.label .. '  ' }, { entry.text, countdown_highlight(entry) } })
  end
  -- Neovim scrolls to the cursor, but not to the virtual lines below it.
  ---@return integer line From 0.
  local function top()
    return math.min(math.max(vim.fn.line('w0', window) - 1, row + 1 + #lines - vim.fn.winheight(window)), row)
  end
  for _, cell in ipairs(shown.closed) do
    local start, stop = cell_in(line_of(buffer, cell.line + shift), cell.column)
    vim.api.nvim_buf_set_extmark(buffer, namespace, cell.line + shift, start, { end_col = stop, hl_group = 'TwtlClosed' })
  end
  if type(shown.cell) == 'table' then
    local line = shown.cell.line + shift
    local start, stop = cell_in(line_of(buffer, line), shown.cell.column)
    vim.api.nvim_buf_set_extmark(buffer, namespace, line, start, { end_col = stop, hl_group = 'TwtlRobot' })
    if line < top() then
      vim.list_extend(lines, surroundings(buffer, line, shown.cell.column))
    end
  end
  vim.api.nvim_buf_set_extmark(buffer, namespace, row, 0, { virt_lines = lines, line_hl_group = 'TwtlStep' })
  vim.api.nvim_win_call(window, function()
    vim.fn.winrestview({ topline = top() + 1 })
  end)
end

return M
