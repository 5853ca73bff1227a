-- What Neovim does around the server: restarts, late names and missing line ends.

local Editor = require('editor')
local see = require('see')

local init = Editor.documented_init('Neovim')

---@param test fun(name: string, body: fun())
return function(test)
  for name, setup in pairs({ plugin = init, bare = Editor.documented_init('Neovim without the plugin') }) do
    test(('host: formatting a file without a final newline adds no blank line (%s)'):format(name), function()
      local editor = Editor.start(setup)
      editor:write('short.twtl', 'let a = A\nspec s=a*B')
      editor:open('short.twtl')
      editor:command('lua vim.lsp.buf.format({ timeout_ms = 60000 })')
      editor:expect(see.text, '^let a = A\nspec s = a %* B$')
      editor:command('silent write | lua vim.lsp.buf.format({ timeout_ms = 60000 })')
      editor:command('silent write')
      assert(editor:read('short.twtl') == 'let a = A\nspec s = a * B\n')
    end)
  end

  test('host: the result is marked while the server is gone, and follows the next one', function()
    local editor = Editor.start(init)
    editor:open('mission.twtl')
    editor:command('TwtlSynthesize')
    editor:expect(see.result, '2 steps of slack')
    editor:command('lua vim.lsp.stop_client(vim.lsp.get_clients())')
    editor:expect(see.result, '^Out of date: the server is not running')
    editor:open('mission.twtl')
    editor:expect(see.result, '^delivery[^\n]*2 steps of slack')
    editor:type('3Gf5r4')
    editor:expect(see.result, '^delivery[^\n]*1 step of slack')
  end)

  for _, naming in ipairs({ 'file', 'silent write', 'silent saveas' }) do
    for _, first in ipairs({ 'enew', 'enew | setfiletype twtl' }) do
      test(('host: a buffer from :%s gets diagnostics once :%s names it'):format(first, naming), function()
        local editor = Editor.start(init)
        editor:open('mission.twtl')
        editor:command(first)
        editor:type('imodel "site.ts"<CR>spec s = [H^3 A]^[0, 2]<Esc>')
        editor:expect(see.text, '2]$')
        editor:command(naming .. ' late.twtl')
        editor:expect(see.diagnostics, '^2:%d+ infeasible%-window$')
        editor:type('2G$F2r9')
        editor:expect(see.diagnostics, '^$')
        editor:expect(see.lenses, '2: [^\n]*4 steps of slack')
      end)
    end
  end

  test('host: the result shows warnings, which lead to their place', function()
    local editor = Editor.start(init)
    editor:write('site.ts', (editor:read('site.ts'):gsub("Dock Dock {'duration': 1}", "Dock Dock {'duration': 0}")))
    editor:open('mission.twtl')
    editor:command('TwtlSynthesize')
    editor:expect(see.result, 'slack\nwarning: site%.ts:9:%d+: a duration of 0')
    editor:type('<C-w>j2G<CR>')
    editor:expect(see.cursor, '^site%.ts:9$')
    editor:expect(see.result, 'slack')
  end)

  test('host: a mission that moves looks for its model in the new folder', function()
    local editor = Editor.start(init)
    editor:open('mission.twtl')
    editor:command('TwtlSynthesize')
    editor:expect(see.result, '2 steps of slack')
    editor:command('file elsewhere/mission.twtl')
    editor:expect(see.diagnostics, '^1:%d+ ')
    editor:expect(see.result, '^Out of date: Cannot read')
  end)
end
