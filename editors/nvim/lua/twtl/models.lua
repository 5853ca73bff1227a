-- Files that are models because a mission uses them, whatever their names and first lines.

local M = {}

--- By real path.
---@type table<string, true>
local used = {}

---@param path string
---@return string
local function real(path)
  return vim.uv.fs_realpath(path) or path
end

--- Switches a buffer only once, so that the user can switch it back.
---@param buffer integer
local function consider(buffer)
  local is_file = vim.api.nvim_buf_is_loaded(buffer) and vim.bo[buffer].buftype == ''
  if is_file and not vim.b[buffer].twtl_recognised and used[real(vim.api.nvim_buf_get_name(buffer))] then
    vim.b[buffer].twtl_recognised = true
    if vim.bo[buffer].filetype ~= 'twtl-model' then
      vim.bo[buffer].filetype = 'twtl-model'
    end
  end
end

--- Takes the notification `twtl/model`.
---@param uri string
function M.add(uri)
  used[real(vim.uri_to_fname(uri))] = true
  vim.iter(vim.api.nvim_list_bufs()):each(consider)
  vim.api.nvim_create_autocmd('BufReadPost', {
    desc = 'Recognise a model that a mission uses',
    group = vim.api.nvim_create_augroup('twtl.models', {}),
    nested = true,
    callback = function(event)
      -- Reading a file again detects its type again.
      vim.b[event.buf].twtl_recognised = nil
      consider(event.buf)
    end,
  })
end

return M
