if vim.g.loaded_twtl then
  return
end
vim.g.loaded_twtl = true

if vim.fn.has('nvim-0.11') == 0 then
  vim.notify('The TWTL plugin needs Neovim 0.11 or later.', vim.log.levels.WARN)
  return
end

--- Returning nothing leaves the file to Neovim's own rules.
---@param path string
---@param buffer integer?
---@return string?
local function model_filetype(path, buffer)
  if buffer and vim.api.nvim_buf_is_valid(buffer) and require('twtl.detect').is_model(buffer, path) then
    return 'twtl-model'
  end
end

vim.filetype.add({
  extension = { twtl = 'twtl' },
  pattern = {
    ['.+%.ts'] = model_filetype,
    ['.+%.txt'] = model_filetype,
    ['.+%.ya?ml'] = model_filetype,
    ['.+%.map'] = model_filetype,
  },
})

local group = vim.api.nvim_create_augroup('twtl', {})

vim.api.nvim_create_autocmd({ 'BufWritePost', 'TextChangedI' }, {
  desc = 'Recognise a new model, which was empty when it was opened',
  group = group,
  pattern = { '*.ts', '*.txt', '*.yaml', '*.yml', '*.map' },
  nested = true,
  callback = function(event)
    -- TypeScript's indenting would spoil a model that is being typed. A file with content was judged when opened.
    if event.event == 'TextChangedI' and vim.fn.getfsize(event.file) > 0 then
      return
    end
    local options = vim.bo[event.buf]
    local is_lookalike = vim.list_contains({ 'typescript', 'text', 'yaml', 'map' }, options.filetype)
    if is_lookalike and model_filetype(event.file, event.buf) then
      options.filetype = 'twtl-model'
    end
  end,
})

vim.api.nvim_create_autocmd('BufFilePost', {
  desc = 'Recognise a buffer that gets its name from :file',
  group = group,
  nested = true,
  callback = function(event)
    local options = vim.bo[event.buf]
    local found = options.filetype == '' and options.buftype == '' and vim.filetype.match({ buf = event.buf })
    if found == 'twtl' or found == 'twtl-model' then
      options.filetype = found
    end
  end,
})

vim.api.nvim_create_autocmd('FileType', {
  desc = 'Say so when the server is missing, which Neovim would only log',
  group = group,
  pattern = { 'twtl', 'twtl-model' },
  callback = function()
    require('twtl.server').warn_if_missing()
  end,
})

vim.api.nvim_create_autocmd('LspAttach', {
  desc = 'Switch on inlay hints, code lenses and snippets, and follow the name of the buffer',
  group = group,
  callback = function(event)
    local client = vim.lsp.get_client_by_id(event.data.client_id)
    if client and client.name == 'twtl' then
      require('twtl.annotations').enable(client, event.buf)
      require('twtl.naming').follow(event.buf)
      -- Only the first call for a buffer sets its options, so a user's own call has to come before.
      vim.schedule(function()
        if vim.lsp.buf_is_attached(event.buf, client.id) and not client:is_stopped() then
          vim.lsp.completion.enable(true, client.id, event.buf)
        end
      end)
    end
  end,
})

vim.api.nvim_create_user_command('TwtlNewModel', function(call)
  require('twtl.new').model(call.fargs[1] or '')
end, { desc = 'Create a TWTL model', nargs = '?', complete = 'file' })

vim.api.nvim_create_user_command('TwtlNewMission', function(call)
  require('twtl.new').mission(call.fargs[1] or '')
end, { desc = 'Create a TWTL mission', nargs = '?', complete = 'file' })

vim.api.nvim_create_user_command('TwtlSave', function(call)
  require('twtl.save').save(call.fargs[1] or '', call.bang)
end, { desc = 'Save the TWTL result as CSV, JSON or SVG', nargs = '?', bang = true, complete = 'file' })

vim.lsp.enable('twtl')
