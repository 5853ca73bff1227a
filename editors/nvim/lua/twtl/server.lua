-- Finds the twtl-lsp program.

local M = {}

M.install_advice = 'Run `cargo install --locked --path .` in a clone of twtl-lsp, or see `:help twtl-server`.'

--- The one on PATH, else the one that `cargo build --release` left in the clone that holds this plugin.
---@return string
function M.default_program()
  if vim.fn.executable('twtl-lsp') == 0 then
    local repository = vim.fn.fnamemodify(debug.getinfo(1, 'S').source:sub(2), ':p:h:h:h:h:h')
    local built = vim.fs.joinpath(repository, 'target', 'release', 'twtl-lsp')
    if vim.fn.executable(built) == 1 then
      return built
    end
  end
  return 'twtl-lsp'
end

--- The program in the user's final configuration, or nil if they start the server with a function.
---@return string?
function M.configured_program()
  local command = vim.lsp.config.twtl.cmd
  return type(command) == 'table' and command[1] or nil
end

function M.warn_if_missing()
  local program = M.configured_program()
  if program and vim.fn.executable(program) == 0 then
    vim.schedule(function()
      vim.notify_once(('%s was not found. %s'):format(program, M.install_advice), vim.log.levels.WARN)
    end)
  end
end

return M
