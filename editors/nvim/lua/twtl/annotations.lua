-- Inlay hints and code lenses, which Neovim leaves off until asked.

local M = {}

local namespace = vim.api.nvim_create_namespace('twtl.lenses')

--- Where Neovim has this function, it keeps lenses current by itself.
local has_own_lenses = vim.lsp.codelens.enable ~= nil

--- Neovim 0.11 draws lenses after the line, where they run into the inlay hints and off the screen.
---@param client_id integer
---@param buffer integer
local function move_lenses_above(client_id, buffer)
  if not vim.api.nvim_buf_is_loaded(buffer) then
    return
  end
  ---@type table<integer, string[]>
  local titles = {}
  for _, lens in ipairs(vim.lsp.codelens.get(buffer)) do
    local row = lens.range.start.line
    if lens.command and row < vim.api.nvim_buf_line_count(buffer) then
      titles[row] = vim.list_extend(titles[row] or {}, { lens.command.title })
    end
  end
  vim.lsp.codelens.display(nil, buffer, client_id)
  vim.api.nvim_buf_clear_namespace(buffer, namespace, 0, -1)
  for row, row_titles in pairs(titles) do
    local text = { { table.concat(row_titles, ' | '), 'LspCodeLens' } }
    -- A line above the first would be scrolled out of view.
    local place = row == 0 and { virt_text = text } or { virt_lines = { text }, virt_lines_above = true }
    vim.api.nvim_buf_set_extmark(buffer, namespace, row, 0, place)
  end
end

--- `vim.lsp.codelens.refresh` drops a call made while another is under way, which would leave an old result.
---@param client vim.lsp.Client
---@param buffer integer
local function refresh_lenses(client, buffer)
  if vim.bo[buffer].filetype == 'twtl' and client.attached_buffers[buffer] then
    local params = { textDocument = vim.lsp.util.make_text_document_params(buffer) }
    client:request('textDocument/codeLens', params, vim.lsp.codelens.on_codelens, buffer)
  end
end

---@param client vim.lsp.Client
---@param buffer integer
local function keep_lenses_current(client, buffer)
  local group = vim.api.nvim_create_augroup('twtl.lenses.' .. buffer, {})
  ---@param events string|string[]
  ---@param callback fun(event: table)
  local function on(events, callback)
    vim.api.nvim_create_autocmd(events, { group = group, buffer = buffer, callback = callback })
  end
  on({ 'TextChanged', 'InsertLeave' }, function()
    refresh_lenses(client, buffer)
  end)
  on('LspRequest', function(event)
    local request = event.data.request
    if request.type == 'complete' and request.method:find('[cC]odeLens') then
      vim.schedule(function()
        move_lenses_above(client.id, buffer)
      end)
    end
  end)
  on('LspDetach', function(event)
    if event.data.client_id == client.id then
      vim.api.nvim_buf_clear_namespace(buffer, namespace, 0, -1)
    end
  end)
  refresh_lenses(client, buffer)
end

--- The handler of the server's request `workspace/codeLens/refresh`.
---@type lsp.Handler
function M.on_lens_refresh(failure, params, context)
  local builtin = vim.lsp.handlers[context.method]
  if has_own_lenses and builtin then
    return builtin(failure, params, context)
  end
  local client = assert(vim.lsp.get_client_by_id(context.client_id))
  for buffer in pairs(client.attached_buffers) do
    refresh_lenses(client, buffer)
  end
  return vim.NIL
end

---@param client vim.lsp.Client
---@param buffer integer
function M.enable(client, buffer)
  vim.lsp.inlay_hint.enable(true, { bufnr = buffer })
  if has_own_lenses then
    vim.lsp.codelens.enable(true, { bufnr = buffer })
  else
    keep_lenses_current(client, buffer)
  end
end

return M
