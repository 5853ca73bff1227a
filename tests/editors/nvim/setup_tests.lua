-- Installing the plugin, file types, highlighting, health and help.

local Editor = require('editor')
local see = require('see')

local init = Editor.documented_init('Neovim')

--- An editor whose project has a `.venv` with a server that logs its starts.
---@param choice integer What the user picks at the prompt about trust.
local function with_an_environment(choice)
  local home = vim.fn.tempname()
  vim.fn.mkdir(home .. '/nvim', 'p')
  local editor = Editor.start(init .. ('vim.fn.confirm = function() return %d end'):format(choice), { home = home })
  local programs = editor.folder .. '/.venv/bin'
  vim.fn.mkdir(programs, 'p')
  for _, name in ipairs({ 'python', 'twtl-lsp' }) do
    local script = { '#!/bin/sh', 'echo "$@" >> "$0.log"', ('exec %q "$@"'):format(vim.env.TWTL_LSP) }
    vim.fn.writefile(script, programs .. '/' .. name)
    vim.fn.setfperm(programs .. '/' .. name, 'rwxr-xr-x')
  end
  return editor, programs
end

local IGNORE, ALLOW = 1, 4

---@param test fun(name: string, body: fun())
return function(test)
  test('setup: models are recognised by content, and TypeScript is left alone', function()
    local editor = Editor.start(init)
    local cases = vim.json.decode(table.concat(vim.fn.readfile(Editor.repository .. '/tests/editors/detection.json')))
    for number, case in ipairs(cases) do
      editor:write(number .. case.file, case.text)
      editor:command('edit ' .. number .. case.file)
      assert((editor:lua(see.filetype) == 'twtl-model') == case.model, case.why)
    end
    editor:command('edit app.ts')
    editor:expect(see.filetype, '^typescript$')
  end)

  test('setup: a new model is recognised when it is written', function()
    local editor = Editor.start(init)
    editor:command('edit new.ts')
    editor:type('iname New<CR>init A<CR>;<Esc>:silent write<CR>')
    editor:expect(see.filetype, '^twtl%-model$')
  end)

  test('setup: a new model is not indented as TypeScript while it is typed', function()
    local editor = Editor.start(init)
    editor:command('edit new.ts')
    editor:type('i!Grid')
    editor:expect(see.filetype, '^twtl%-model$')
    editor:type('<CR>legend:<CR>D: Dock<CR>S: Shelf<Esc>')
    editor:expect(function()
      return table.concat(vim.fn.getline(1, '$'), '|')
    end, '^!Grid|legend:|  D: Dock|  S: Shelf$')
  end)

  test('setup: missions and models are highlighted and can be commented', function()
    local editor = Editor.start(init)
    local function groups()
      local names = {}
      for column = 1, #vim.fn.getline('.') do
        local name = vim.fn.synIDattr(vim.fn.synIDtrans(vim.fn.synID(vim.fn.line('.'), column, 1)), 'name')
        table.insert(names, name ~= '' and name ~= names[#names] and name or nil)
      end
      return table.concat(names, ' ')
    end
    editor:command('edit site.ts | 8')
    editor:expect(groups, '^Identifier Constant$')
    editor:command('edit mission.twtl')
    editor:expect(groups, '^Statement .*String$')
    editor:type('3G')
    editor:expect(groups, '^Statement Function Operator Special Operator Constant Operator Constant$')
    editor:type('gcc')
    editor:expect(see.text, '\n// let load')
    editor:expect(groups, '^Comment$')
    editor:command('setlocal filetype=text')
  end)

  test('setup: the whole repository works as a package, as plugin managers install it', function()
    local home = vim.fn.tempname()
    local packages = home .. '/nvim/site/pack/plugins/start'
    vim.fn.mkdir(packages, 'p')
    assert(vim.uv.fs_symlink(Editor.repository, packages .. '/twtl-lsp'))
    local editor = Editor.start('', { home = home })
    editor:open('infeasible.twtl')
    editor:expect(see.diagnostics, 'infeasible%-window')
    editor:command('help :TwtlSynthesize')
    editor:expect(see.cursor, '^twtl%.txt:')
  end)

  test('setup: a server built in the clone is used when there is none on PATH', function()
    local clone = vim.fn.tempname()
    vim.fn.mkdir(clone .. '/target/release', 'p')
    vim.fn.mkdir(clone .. '/editors')
    vim.system({ 'cp', '-r', Editor.repository .. '/editors/nvim', clone .. '/editors' }):wait()
    assert(vim.uv.fs_symlink(vim.env.TWTL_LSP, clone .. '/target/release/twtl-lsp'))
    local editor = Editor.start(('vim.opt.runtimepath:append(%q)'):format(clone .. '/editors/nvim'), { path = clone })
    editor:open('infeasible.twtl')
    editor:expect(see.diagnostics, 'infeasible%-window')
  end)

  test("setup: a server in the project's .venv is not run until it is trusted", function()
    local editor, programs = with_an_environment(IGNORE)
    editor:open('infeasible.twtl')
    editor:expect(see.diagnostics, 'infeasible%-window')
    editor:command('silent checkhealth twtl')
    editor:expect(see.text, 'OK twtl%-lsp %d')
    assert(vim.fn.glob(programs .. '/*.log') == '')
  end)

  test("setup: a trusted server in the project's .venv comes first", function()
    local editor, programs = with_an_environment(ALLOW)
    editor:open('infeasible.twtl')
    editor:expect(see.diagnostics, 'infeasible%-window')
    assert(vim.deep_equal(vim.fn.readfile(programs .. '/twtl-lsp.log'), { '--stdio' }))
    editor:command('silent checkhealth twtl')
    editor:expect(see.text, 'OK twtl%-lsp %d[^\n]*/%.venv/bin/twtl%-lsp')
  end)

  test('setup: with no server anywhere it says how to install one', function()
    local clone = vim.fn.tempname()
    vim.fn.mkdir(clone .. '/editors', 'p')
    assert(os.execute(('cp -r %q %q'):format(Editor.repository .. '/editors/nvim', clone .. '/editors')))
    local editor = Editor.start(('vim.opt.runtimepath:append(%q)'):format(clone .. '/editors/nvim'), { path = clone })
    editor:command('edit mission.twtl')
    editor:expect(see.messages, '^twtl%-lsp was not found.*cargo install')
  end)

  test('setup: the help tags are up to date', function()
    local copy = vim.fn.tempname()
    local doc = Editor.repository .. '/editors/nvim/doc'
    vim.system({ 'cp', '-r', doc, copy }):wait()
    vim.cmd.helptags(copy)
    assert(vim.deep_equal(vim.fn.readfile(copy .. '/tags'), vim.fn.readfile(doc .. '/tags')), 'run :helptags')
  end)

  test('setup: checkhealth reports the server and the attached buffers', function()
    local editor = Editor.start(init)
    editor:open('mission.twtl')
    editor:command('silent checkhealth twtl')
    editor:expect(see.text, 'OK twtl%-lsp %d.*OK attached to mission%.twtl')
  end)

  test('setup: a missing server is reported with how to install one', function()
    local editor = Editor.start(init .. "vim.lsp.config('twtl', { cmd = { 'absent-server' } })")
    editor:command('edit mission.twtl')
    editor:expect(see.messages, 'absent%-server was not found.*cargo install')
    editor:command('TwtlSynthesize')
    editor:expect(see.messages, 'not attached')
    editor:command('silent checkhealth twtl')
    editor:expect(see.text, 'ERROR absent%-server was not found.*cargo install')
  end)
end
