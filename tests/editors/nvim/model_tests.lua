-- Creating, recognising and editing models.

local Editor = require('editor')
local see = require('see')

local init = Editor.documented_init('Neovim')

local GRID = '!Grid\ninit: S\nmap: |\n  S.#A\n  #...\n# The end\n'

---@param editor Editor
---@param form string The start of its label.
local function choose_form(editor, form)
  editor:lua(function(wanted)
    vim.ui.select = function(items, options, choose)
      choose(vim.iter(items):find(function(item)
        return vim.startswith(options.format_item(item), wanted)
      end))
    end
  end, form)
end

---@param line integer
---@param column integer
---@return string
local function group_at(line, column)
  return vim.fn.synIDattr(vim.fn.synID(line, column, 1), 'name')
end

---@param test fun(name: string, body: fun())
return function(test)
  for _, form in ipairs({ 'Grid', 'Graph' }) do
    test(('models: a new %s and a new mission work together'):format(form:lower()), function()
      local editor = Editor.start(init)
      choose_form(editor, form)
      editor:command('TwtlNewModel maps/first floor')
      editor:expect(see.cursor, '^first floor%.ts:1$')
      editor:expect(see.filetype, '^twtl%-model$')
      editor:command('TwtlNewMission round')
      editor:expect(see.text, 'model "maps/first floor%.ts"')
      editor:expect(see.lenses, 'slack')
      editor:expect(see.diagnostics, '^$')
      assert(editor:lua(function()
        return #vim.lsp.get_clients()
      end) == 1)
    end)
  end

  test('models: a new file never replaces one', function()
    local editor = Editor.start(init)
    local saved = editor:read('mission.twtl')
    editor:command('TwtlNewMission mission')
    editor:expect(see.messages, 'exists already')
    assert(editor:read('mission.twtl') == saved)
  end)

  test('models: in a grid # is a wall, and a cell has a hover', function()
    local editor = Editor.start(init)
    editor:write('floor.yaml', GRID)
    editor:open('floor.yaml')
    editor:expect(group_at, '^twtlModelWall$', 5, 3)
    editor:expect(group_at, '^twtlModelFree$', 5, 4)
    editor:expect(group_at, '^twtlModelComment$', 6, 3)
    editor:type('4GfAK')
    editor:expect(see.hover, '%(3, 0%).*Labels: A')
  end)

  test('models: node-link JSON is a model once a mission uses it, and TypeScript never', function()
    local editor = Editor.start(init)
    local graph = '{"graph": {"init": "a"}, "nodes": [{"id": "a"}], "links": [{"source": "a", "target": "a"}]}'
    editor:write('graph.json', graph)
    editor:write('later.json', graph)
    editor:command('edit graph.json')
    editor:expect(see.filetype, '^json$')
    for _, model in ipairs({ 'app.ts', 'graph.json', 'later.json' }) do
      editor:write(model .. '.twtl', ('model "%s"\nspec s = [true]^[0, 1]\n'):format(model))
      editor:open(model .. '.twtl')
      editor:expect(model == 'app.ts' and see.diagnostics or see.lenses, model == 'app.ts' and 'model' or 'slack')
      editor:command('edit ' .. model)
      editor:expect(see.filetype, model == 'app.ts' and '^typescript$' or '^twtl%-model$')
    end
  end)

  test('models: states are completed, and a label is renamed in the model and in a closed mission', function()
    local editor = Editor.start(init)
    editor:open('site.ts')
    editor:type('GoBase Sh<C-x><C-o>')
    editor:expect(see.text, '\nBase Shelf$')
    editor:type('<Esc>5GfA:lua vim.lsp.buf.rename("Load")<CR>')
    editor:expect(see.text, "Dock {'prop': {'Load'}")
    editor:open('mission.twtl')
    editor:expect(see.text, vim.pesc('[H^1 Load]'))
    editor:expect(see.lenses, '6: [^\n]*2 steps of slack')
  end)
end
