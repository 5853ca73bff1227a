-- Compare with…, and generated examples.

local Editor = require('editor')
local see = require('see')

local init = Editor.documented_init('Neovim')

---@return Editor
local function start_on_a_commit()
  local editor = Editor.start(init, { path = vim.fs.dirname(vim.env.TWTL_LSP) .. ':' .. vim.env.PATH })
  editor:write('fetch.twtl', 'spec fetch = [A]^[0, 3]\nspec other = [B]^[0, 1]\n')
  local git = 'git -c user.name=Test -c user.email=test@example.com -c commit.gpgsign=false'
  local script = ('git init -q && git add fetch.twtl && %s commit -qm First'):format(git)
  assert(vim.system({ 'sh', '-c', script }, { cwd = editor.folder }):wait().code == 0)
  editor:open('fetch.twtl')
  return editor
end

--- Answers Neovim's own list of choices.
---@param editor Editor
---@param number integer
local function choose(editor, number)
  assert(vim.wait(60000, function()
    return vim.rpcrequest(editor.channel, 'nvim_get_mode').mode ~= 'n'
  end, 50))
  editor:type(number .. '<CR>')
end

---@param test fun(name: string, body: fun())
return function(test)
  test('compare: a loosened deadline shows against the last commit, and its word becomes an example', function()
    local editor = start_on_a_commit()
    editor:type('f3r4')
    editor:expect(see.text, '0, 4')
    editor:command('TwtlCompare')
    choose(editor, 1)
    editor:expect(see.result, 'fetch: weaker.*Only the new version accepts: {}^4 {A}.*i insert')
    editor:type('<C-w>ji<C-w>k')
    editor:expect(see.text, '0, 4%]\naccept fetch: {}^4 {A}\nspec other')
    editor:type('gg0f4r3')
    editor:expect(see.result, 'fetch: equivalent')
  end)

  test('compare: with another spec, either word can be inserted', function()
    local editor = start_on_a_commit()
    editor:command('TwtlCompare')
    choose(editor, 2)
    editor:expect(see.result, 'fetch: incomparable.*Only `other` accepts')
    editor:type('<C-w>ji')
    choose(editor, 2)
    editor:type('<C-w>k')
    editor:expect(see.text, 'reject fetch: {B}')
  end)

  test('compare: examples are generated once', function()
    local editor = start_on_a_commit()
    editor:code_action('Generate examples')
    editor:expect(see.text, 'is one step late\nreject fetch: {}^4 {A}\n')
    editor:command('TwtlGenerateExamples fetch')
    editor:expect(see.messages, 'pin it down already')
  end)
end
