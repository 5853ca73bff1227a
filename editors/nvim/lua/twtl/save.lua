-- :TwtlSave. The server supplies the text, so that it is what the command line prints.

local M = {}

---@param message string
local function refuse(message)
  vim.notify(message, vim.log.levels.ERROR)
end

---@param client vim.lsp.Client
---@param result twtl.Result
---@param path string
---@param may_replace boolean
local function save_as(client, result, path, may_replace)
  local format = vim.fn.fnamemodify(path, ':e'):lower()
  if not vim.list_contains(result.exports, format) then
    return refuse('The name must end in .' .. table.concat(result.exports, ', .') .. '.')
  end
  if not may_replace and vim.uv.fs_lstat(path) then
    return refuse(path .. ' exists already. :TwtlSave! replaces it.')
  end
  local params = vim.tbl_extend('force', require('twtl.results').question_of(result), { format = format })
  local is_sent = client:request('twtl/export', params, function(failure, file)
    if failure then
      return refuse(failure.message)
    end
    local is_written, cause = pcall(vim.fn.writefile, vim.split(file.text, '\n'), path, 'b')
    if not is_written or cause ~= 0 then
      return refuse(('%s was not saved: %s'):format(path, cause))
    end
    vim.notify('Saved ' .. vim.fn.fnamemodify(path, ':~:.'))
  end, vim.uri_to_bufnr(result.uri))
  if not is_sent then
    refuse('twtl-lsp is not running. See :checkhealth twtl')
  end
end

--- Saves the result that is shown, in the form that the name's extension asks for.
---@param name string Empty to be asked.
---@param may_replace boolean
function M.save(name, may_replace)
  local client, result = require('twtl.results').shown()
  if not client or not result then
    return refuse('There is no result to save. :TwtlSynthesize shows one.')
  end
  if #(result.exports or {}) == 0 then
    return refuse('This result cannot be saved: ' .. result.summary)
  end
  ---@param given string?
  local function complete(given)
    if vim.trim(given or '') ~= '' then
      save_as(client, result, vim.fn.fnamemodify(vim.trim(given), ':p'), may_replace)
    end
  end
  if name ~= '' then
    return complete(name)
  end
  local folder = vim.fn.fnamemodify(vim.uri_to_fname(result.uri), ':.:h')
  local file = (type(result.spec) == 'string' and result.spec or 'map') .. '.' .. result.exports[1]
  local prompt = ('Save as (%s): '):format(table.concat(result.exports, ', '))
  local default = folder == '.' and file or vim.fs.joinpath(folder, file)
  vim.ui.input({ prompt = prompt, default = default, completion = 'file' }, complete)
end

return M
