-- Judging a log, with its signals as text in the result window.

local Editor = require('editor')
local see = require('see')

local init = Editor.documented_init('Neovim')

local function with_a_log()
  local editor = Editor.start(init)
  editor:write('to day.csv', 'time,speed\n0,0.9\n0.8,0.7\n1.9,0.3\n4.2,0.1\n')
  editor:write('rover.twtl', 'step 1 s\nspec slow = [H^1 speed < 0.5]^[0, 4]\n')
  editor:open('rover.twtl')
  return editor
end

---@param test fun(name: string, body: fun())
return function(test)
  test('logs: a named log is judged, and judged again when a threshold changes', function()
    local editor = with_a_log()
    editor:command([[TwtlJudge to\ day.csv]])
    editor:expect(see.result, 'Robustness 0%.2.*speed < 0%.5 .*true on 2%-4')
    editor:type('2Gf5r8')
    editor:expect(see.result, 'Robustness 0%.5.*speed < 0%.8 .*true on 1%-4')
  end)

  test('logs: a refused log takes the place of the last verdict', function()
    local editor = with_a_log()
    editor:write('other.csv', 'time,height\n0,1\n')
    editor:command([[TwtlJudge to\ day.csv]])
    editor:expect(see.result, 'satisfied at step 3')
    editor:command('TwtlJudge other.csv')
    editor:expect(see.result, '^[^\n]*no column for `speed`')
  end)

  test('logs: a ROS map is planned on, and its bag is judged and stepped through', function()
    local editor = Editor.start(init)
    vim.system({ 'cp', '-r', Editor.repository .. '/examples/stockroom/.', editor.folder }):wait()
    editor:open('mission.twtl')
    editor:command('TwtlSynthesize')
    editor:expect(see.result, 'the best plan finishes')
    editor:command('TwtlJudge run')
    editor:expect(see.result, 'satisfied at step.*◆ end.*job on run')
    editor:type('<C-w>j36gs')
    editor:expect(function()
      return vim.inspect(vim.api.nvim_buf_get_extmarks(0, -1, 0, -1, { details = true }))
    end, 'step 36 %(18 s%): %(6%.6 m, 3%.9 m%) {Shelf')
  end)

  test('logs: without a name, one is asked for', function()
    local editor = with_a_log()
    editor:type(':TwtlJudge<CR>to day.csv<CR>')
    editor:expect(see.result, 'satisfied at step 3')
  end)
end
