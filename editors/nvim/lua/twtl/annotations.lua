-- Inlay hints and code lenses, which Neovim leaves off until asked.

local M = {}

--- `vim.lsp.codelens.refresh` drops a call made while another is under way, which would leave an old result.
---@param client vim.lsp.Client
---@param buffer integer
local function refresh_lenses(client, buffer)
  if vim.bo[buffer].filetype ~= 'twtl' then
    return
  end
  if vim.fn.has('nvim-0.12') == 1 then
    vim.lsp.codelens.refresh({ bufnr = buffer })
    return
  end
  local params = { textDocument = vim.lsp.util.make_text_document_params(buffer) }
  client:request('textDocument/codeLens', params, vim.lsp.codelens.on_codelens, buffer)
end

---@param client_id integer
function M.refresh_all_lenses(client_id)
  local client = vim.lsp.get_client_by_id(client_id)
  if client then
    for buffer in pairs(client.attached_buffers) do
      refresh_lenses(client, buffer)
    end
  end
end

---@param client vim.lsp.Client
---@param buffer integer
function M.enable(client, buffer)
  vim.lsp.inlay_hint.enable(true, { bufnr = buffer })
  refresh_lenses(client, buffer)
  vim.api.nvim_create_autocmd({ 'TextChanged', 'InsertLeave' }, {
    desc = 'Refresh TWTL code lenses',
    group = vim.api.nvim_create_augroup('twtl.lenses.' .. buffer, {}),
    buffer = buffer,
    callback = function()
      if client.attached_buffers[buffer] then
        refresh_lenses(client, buffer)
      end
    end,
  })
end

return M
