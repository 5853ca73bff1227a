-- Finds the twtl-lsp program.

local M = {}

M.install_advice = 'Run `cargo install --locked --path .` in a clone of twtl-lsp, or see `:help twtl-server`.'

--- Asks the user, unless they have answered before: a repository can come with a `.venv`.
---@param environment string
---@param program string
---@return boolean
local function is_trusted(environment, program)
  -- Earlier versions can only trust files.
  return vim.secure.read(vim.fn.has('nvim-0.11.2') == 1 and environment or program) ~= nil
end

--- The one that pip put into the `.venv` of the project at `root`, if the user trusts it.
---@param root string
---@return string?
local function in_environment(root)
  local is_windows = vim.fn.has('win32') == 1
  local programs = vim.fs.joinpath(root, '.venv', is_windows and 'Scripts' or 'bin')
  local program = vim.fs.joinpath(programs, is_windows and 'twtl-lsp.exe' or 'twtl-lsp')
  -- Anyone may leave a `.venv` in a shared folder above the mission.
  local folder = vim.uv.fs_lstat(vim.fs.dirname(programs))
  local is_own = folder and (is_windows or folder.uid == vim.uv.getuid())
  -- An environment outlives its interpreter, and then the command that pip wrote cannot start.
  local has_python = vim.fn.executable(vim.fs.joinpath(programs, 'python')) == 1
  local can_run = is_own and has_python and vim.fn.executable(program) == 1
  return can_run and is_trusted(vim.fs.dirname(programs), program) and program or nil
end

--- The project's own, else the one on PATH, else the one that `cargo build --release` left in the
--- clone that holds this plugin.
---@param root string? The project's folder.
---@return string
function M.default_program(root)
  local own = root and in_environment(root)
  if own then
    return own
  end
  if vim.fn.executable('twtl-lsp') == 0 then
    local repository = vim.fn.fnamemodify(debug.getinfo(1, 'S').source:sub(2), ':p:h:h:h:h:h')
    local built = vim.fs.joinpath(repository, 'target', 'release', 'twtl-lsp')
    if vim.fn.executable(built) == 1 then
      return built
    end
  end
  return 'twtl-lsp'
end

--- The default `cmd`. It is a function, since each project may have a server of its own.
---@param dispatchers vim.lsp.rpc.Dispatchers
---@param config vim.lsp.ClientConfig? Early versions of Neovim 0.11 give none.
---@return vim.lsp.rpc.PublicClient
function M.start(dispatchers, config)
  config = config or { root_dir = vim.fs.root(0, vim.lsp.config.twtl.root_markers) }
  local program = M.default_program(config.root_dir)
  if vim.fn.executable(program) == 0 then
    error(('%s was not found. %s'):format(program, M.install_advice), 0)
  end
  local options = { cwd = config.cmd_cwd, env = config.cmd_env, detached = config.detached }
  return vim.lsp.rpc.start({ program, '--stdio' }, dispatchers, options)
end

--- The program in the user's final configuration, or nil if they start the server with a function.
---@return string?
function M.configured_program()
  local config = vim.lsp.config.twtl
  if config.cmd == M.start then
    local client = vim.lsp.get_clients({ name = 'twtl' })[1]
    return M.default_program(client and client.root_dir or vim.fs.root(vim.fn.getcwd(), config.root_markers))
  end
  return type(config.cmd) == 'table' and config.cmd[1] or nil
end

--- For a `cmd` of the user's. The default one says so itself.
function M.warn_if_missing()
  local program = vim.lsp.config.twtl.cmd ~= M.start and M.configured_program()
  if program and vim.fn.executable(program) == 0 then
    vim.schedule(function()
      vim.notify_once(('%s was not found. %s'):format(program, M.install_advice), vim.log.levels.WARN)
    end)
  end
end

return M
