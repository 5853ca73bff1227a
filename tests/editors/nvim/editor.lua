-- A separate Neovim, driven by keys and RPC, in its own copy of the fixtures.

--- Generous, because the machine may be busy: a passing test never waits this long.
local TIMEOUT_MS = 60000

---@class Editor
---@field channel integer
---@field folder string
local Editor = {}
Editor.__index = Editor

Editor.repository = vim.fn.fnamemodify(debug.getinfo(1, 'S').source:sub(2), ':p:h:h:h:h')

---@type Editor[]
local running = {}

---@param init string The user's init.lua.
---@param options { path: string?, home: string? }? PATH (default: the server's folder), and the XDG folders.
---@return Editor
function Editor.start(init, options)
  options = options or {}
  local folder = vim.fn.tempname()
  local home = options.home or vim.fn.tempname()
  vim.system({ 'cp', '-r', Editor.repository .. '/tests/editors/fixtures', folder }):wait()
  vim.fn.writefile(vim.split(init, '\n'), folder .. '/init.lua')
  local channel = vim.fn.jobstart({ vim.v.progpath, '--embed', '--headless', '-n', '-i', 'NONE', '-u', 'init.lua' }, {
    rpc = true,
    cwd = folder,
    env = {
      PATH = options.path or vim.fs.dirname(vim.env.TWTL_LSP),
      XDG_CONFIG_HOME = home,
      XDG_DATA_HOME = home,
      XDG_STATE_HOME = home,
    },
  })
  local editor = setmetatable({ channel = channel, folder = folder }, Editor)
  table.insert(running, editor)
  editor:lua(function()
    _G.messages = {}
    vim.notify = function(message)
      table.insert(_G.messages, message)
    end
    -- Neovim prints what a server sends by window/showMessage; keep it for `messages` too.
    vim.lsp.handlers['window/showMessage'] = function(_, params)
      vim.notify(params.message)
    end
  end)
  return editor
end

---@return string[] errors What the editors reported as errors while they ran.
function Editor.stop_all()
  local errors = {}
  for _, editor in ipairs(running) do
    local _, message = pcall(vim.rpcrequest, editor.channel, 'nvim_get_vvar', 'errmsg')
    table.insert(errors, message ~= '' and message or nil)
    vim.fn.jobstop(editor.channel)
  end
  running = {}
  return errors
end

--- The first Lua block after a heading of docs/editors.md, with this clone's path filled in.
---@param heading string
---@return string
function Editor.documented_init(heading)
  local page = table.concat(vim.fn.readfile(Editor.repository .. '/docs/editors.md'), '\n')
  local block = assert(page:match('# ' .. vim.pesc(heading) .. '\n.-```lua\n(.-)```'), 'no example in ' .. heading)
  return (block:gsub('/path/to/twtl%-lsp', function()
    return Editor.repository
  end))
end

--- Runs a function in the editor. It is sent as bytecode, so it can use its arguments but no upvalues.
---@param action function
---@return any
function Editor:lua(action, ...)
  local code = 'return loadstring((...))(select(2, ...))'
  return vim.rpcrequest(self.channel, 'nvim_exec_lua', code, { string.dump(action), ... })
end

---@param command string
function Editor:command(command)
  vim.rpcrequest(self.channel, 'nvim_command', command)
end

---@param keys string
function Editor:type(keys)
  vim.rpcrequest(self.channel, 'nvim_input', keys)
end

--- Waits until the text that `probe` returns in the editor matches a Lua pattern.
---@param probe fun(...): string
---@param pattern string
function Editor:expect(probe, pattern, ...)
  local deadline = vim.uv.now() + TIMEOUT_MS
  local seen
  repeat
    -- At a prompt Neovim would not answer, and the test would hang.
    if vim.rpcrequest(self.channel, 'nvim_get_mode').blocking then
      seen = '(Neovim is waiting for a key)'
    else
      seen = self:lua(probe, ...)
      if seen:find(pattern) then
        return
      end
    end
    vim.wait(50)
  until vim.uv.now() > deadline
  error(('expected %q, but saw:\n%s'):format(pattern, seen), 2)
end

--- Opens a file and waits for the server to attach.
---@param name string
function Editor:open(name)
  self:command('edit ' .. name)
  self:expect(function()
    return tostring(#vim.lsp.get_clients({ name = 'twtl', bufnr = 0 }))
  end, '^1$')
end

--- Asks for code actions at the cursor and picks the first whose title matches.
---@param pattern string
function Editor:code_action(pattern)
  self:lua(function(wanted)
    vim.ui.select = function(items, options, choose)
      choose(vim.iter(items):find(function(item)
        return options.format_item(item):find(wanted)
      end))
    end
  end, pattern)
  self:type('gra')
end

---@param name string
---@return string
function Editor:read(name)
  return table.concat(vim.fn.readfile(vim.fs.joinpath(self.folder, name), 'b'), '\n')
end

--- Changes a file behind the editor's back.
---@param name string
---@param text string
function Editor:write(name, text)
  local file = assert(io.open(vim.fs.joinpath(self.folder, name), 'wb'))
  file:write(text)
  file:close()
end

return Editor
