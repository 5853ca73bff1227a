-- Grids as text in the result window.

local Editor = require('editor')
local see = require('see')

local init = Editor.documented_init('Neovim')

local GRID = '!Grid\ninit: S\nmap: |\n  S.W.G\n  .....\n  .#.#.\n  .....\n'

---@param test fun(name: string, body: fun())
return function(test)
  test('maps: a model shows its map, which follows edits and is saved as a picture', function()
    local editor = Editor.start(init)
    editor:write('floor.ts', GRID)
    editor:open('floor.ts')
    editor:command('TwtlMap')
    editor:expect(see.result, '18 states.*2 %. # %. # %.')
    editor:type('6G^r#')
    editor:expect(see.result, '17 states.*2 # # %. # %.')
    editor:type('<C-w>js<CR>')
    editor:expect(see.messages, 'Saved map%.svg')
    assert(editor:read('map.svg'):find('17 states'))
  end)

  test('maps: a route is drawn, and goes round a new wall', function()
    local editor = Editor.start(init)
    editor:write('floor.ts', GRID)
    editor:write('floor.twtl', 'model "floor.ts"\nspec cross = [G]^[0, 10] while !W\n')
    editor:open('floor.twtl')
    editor:command('TwtlMap')
    editor:expect(see.result, 'W %(forbidden%)')
    editor:command('TwtlSynthesize')
    editor:expect(see.result, 'step 6.*G◆.*3 %. %. %. %. %.')
    editor:command('split floor.ts')
    editor:type('5G^2lr#')
    editor:expect(see.result, 'step 10.*3 → → → → ↑')
  end)
end
