-- Tells the server of a buffer's new name, which Neovim misses after :file and on the first :write.

local M = {}

---@param event { buf: integer }
local function reopen_if_renamed(event)
  local known = vim.b[event.buf].twtl_uri
  if not known or known == vim.uri_from_bufnr(event.buf) then
    return
  end
  for _, client in ipairs(vim.lsp.get_clients({ name = 'twtl', bufnr = event.buf })) do
    -- Detaching closes the document under its new name, which the server has never seen.
    client:notify('textDocument/didClose', { textDocument = { uri = known } })
    vim.lsp.buf_detach_client(event.buf, client.id)
    vim.lsp.buf_attach_client(event.buf, client.id)
  end
end

--- Call it when the server attaches.
---@param buffer integer
function M.follow(buffer)
  vim.b[buffer].twtl_uri = vim.uri_from_bufnr(buffer)
  -- Not local to the buffer: a :write that names it removes all such autocommands.
  vim.api.nvim_create_autocmd({ 'BufFilePost', 'BufWritePost' }, {
    group = vim.api.nvim_create_augroup('twtl.naming', {}),
    nested = true,
    callback = reopen_if_renamed,
  })
end

return M
