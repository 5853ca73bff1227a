-- The server with nothing but `vim.lsp.config`.

local Editor = require('editor')
local see = require('see')

local init = Editor.documented_init('Neovim without the plugin')

---@param folder string
---@return table<string, string[]>
local function contents(folder)
  local files = {}
  for name in vim.fs.dir(folder) do
    files[name] = vim.fn.readfile(vim.fs.joinpath(folder, name), 'b')
  end
  return files
end

---@param test fun(name: string, body: fun())
return function(test)
  test('bare: a diagnostic, an inlay hint, a hover and a plan', function()
    local editor = Editor.start(init)
    editor:open('infeasible.twtl')
    editor:expect(see.diagnostics, 'infeasible%-window')
    editor:open('mission.twtl')
    editor:expect(see.inlay_hints, '6: [^\n]*10')
    editor:type('6GwK')
    editor:expect(see.hover, 'states')
    editor:code_action('^Synthesize')
    editor:expect(see.messages, '2 steps of slack.*Dock')
  end)

  test('bare: diagnostics follow the model on disk, although Neovim watches no files', function()
    local editor = Editor.start(init)
    editor:open('mission.twtl')
    local model = editor:read('site.ts')
    editor:write('site.ts', (model:gsub('Dock Shelf[^\n]*\n', '')))
    editor:expect(see.diagnostics, 'no%-plan')
    editor:write('site.ts', model)
    editor:expect(see.diagnostics, '^$')
  end)

  -- Neovim empties a file that a workspace edit creates, so no action may show its result that way.
  test('bare: no command creates or changes a file', function()
    local editor = Editor.start(init)
    editor:write('learn.twtl', 'model "site.ts"\n' .. editor:read('learn.twtl'))
    editor:open('learn.twtl')
    local before = contents(editor.folder)
    for _, title in ipairs({ '^Synthesize', '^Verify', '^Show automaton', '^Learn' }) do
      editor:command('lua _G.messages = {}')
      editor:type('2Gw')
      editor:code_action(title)
      editor:expect(see.messages, 'fetch')
    end
    editor:expect(see.text, vim.pesc('[H^1 A]^[0, 2]'))
    assert(vim.deep_equal(contents(editor.folder), before))
  end)

  test('bare: a rename is applied, although Neovim does not offer documentChanges', function()
    local editor = Editor.start(init)
    editor:open('mission.twtl')
    editor:type('3Gw:lua vim.lsp.buf.rename("pick")<CR>')
    editor:expect(see.text, 'let pick = .*delivery = pick %* unload')
  end)
end
