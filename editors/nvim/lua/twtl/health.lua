-- :checkhealth twtl

local server = require('twtl.server')

local M = {}

local VERSION_TIMEOUT_MS = 10000

---@param program string
local function check_program(program)
  if vim.fn.executable(program) == 0 then
    vim.health.error(program .. ' was not found', server.install_advice)
    return
  end
  local path = vim.fn.exepath(program)
  local started, answer = pcall(function()
    return vim.system({ path, '--version' }, { text = true }):wait(VERSION_TIMEOUT_MS)
  end)
  if started and answer.code == 0 then
    vim.health.ok(('%s (%s)'):format(vim.trim(answer.stdout), path))
  else
    vim.health.error(('%s does not run: %s'):format(path, started and answer.stderr or answer), server.install_advice)
  end
end

local function check_buffers()
  for _, buffer in ipairs(vim.api.nvim_list_bufs()) do
    local filetype = vim.bo[buffer].filetype
    if vim.api.nvim_buf_is_loaded(buffer) and (filetype == 'twtl' or filetype == 'twtl-model') then
      local name = vim.fn.fnamemodify(vim.api.nvim_buf_get_name(buffer), ':~:.')
      if #vim.lsp.get_clients({ name = 'twtl', bufnr = buffer }) > 0 then
        vim.health.ok('attached to ' .. name)
      else
        vim.health.warn('not attached to ' .. name, 'Reload it with :edit, and read ' .. vim.lsp.log.get_filename())
      end
    end
  end
end

function M.check()
  vim.health.start('TWTL')
  if vim.fn.has('nvim-0.11') == 0 then
    vim.health.error('Neovim 0.11 or later is needed')
    return
  end
  local program = server.configured_program()
  if program then
    check_program(program)
  else
    vim.health.info('the server is started by a function in your configuration')
  end
  check_buffers()
end

return M
