-- Tells a transition system from other files of the same extension. The VS Code extension has the same
-- rules, and both are tested on tests/editors/detection.json.

local M = {}

--- How much of a file is looked at: room for a licence header.
local HEAD_LINES = 200

--- The first lines, trimmed, without blank lines, comments and YAML's preamble.
---@param buffer integer
---@return string[]
local function significant_lines(buffer)
  local head = table.concat(vim.api.nvim_buf_get_lines(buffer, 0, HEAD_LINES, false), '\n')
  head = head:gsub('\u{feff}', ''):gsub('\u{a0}', ' '):gsub('\t', ' ')
  return vim
    .iter(head:gmatch('[^\r\n]+'))
    :map(vim.trim)
    :filter(function(line)
      return line ~= '' and line ~= '---' and not line:find('^#') and not line:find('^%%YAML ')
    end)
    :totable()
end

---@param line string
---@return boolean
local function is_yaml_tag(line)
  local tag, rest = line:gsub('^%-%-%- +', ''):match('^!(%S+) *(.*)$')
  if not tag or rest:find('^[^{#]') then
    return false
  end
  return vim.list_contains({ 'Ts', 'Grid', 'Markov', 'Fsa' }, tag) or tag:find('^!python/object:.*%.Ts$') ~= nil
end

--- Which line of the text form's header this is. An operator after the word would make it TypeScript.
---@param line string
---@return string?
local function header_kind(line)
  if line == ';' or line:find('^; *#') then
    return ';'
  end
  local word = line:match('^(%l+)$') or line:match('^(%l+){') or line:match('^(%l+) +[^ =(.:]')
  return (word == 'name' or word == 'init') and word or nil
end

---@param line string
---@return boolean
local function has_graph_key(line)
  return vim.startswith(line .. ' ', 'graph: ') or line:find('"graph":') ~= nil
end

---@param first string
---@param second string
---@return boolean
local function is_moving_ai_header(first, second)
  return (first:find('^type +octile$') and (second:find('^height +%d+$') or second:find('^width +%d+$'))) ~= nil
end

--- Untagged YAML or JSON counts only in a `.ts` file: elsewhere a `graph` key may mean anything.
---@param buffer integer
---@param path string
---@return boolean
function M.is_model(buffer, path)
  local lines = significant_lines(buffer)
  local first, second = lines[1] or '', lines[2] or ''
  if is_yaml_tag(first) or is_moving_ai_header(first, second) then
    return true
  end
  if first:find('^{') or (first .. ' '):find('^[%w_]+: ') then
    return vim.endswith(path, '.ts') and vim.iter(lines):any(has_graph_key)
  end
  local one, other = header_kind(first), header_kind(second)
  return one ~= nil and one ~= ';' and other ~= nil and other ~= one
end

return M
