-- Stepping through a result with the cursor.

local Editor = require('editor')
local see = require('see')

local init = Editor.documented_init('Neovim')

local GRID = '!Grid\ninit: S\nmap: |\n  S.A\n  ##.\n  B..\n'
local MISSION = [[
model "floor.ts"
spec job = [H^1 A]^[0, 4] * [B]^[0, 6] // café
reject job: {"é"}^4 {A}^2 {B}
]]

--- Each mark of a step in every buffer, with the text that it covers or adds.
local function marks()
  local namespace, seen = vim.api.nvim_create_namespace('twtl.steps'), {}
  for _, buffer in ipairs(vim.api.nvim_list_bufs()) do
    for _, mark in ipairs(vim.api.nvim_buf_get_extmarks(buffer, namespace, 0, -1, { details = true })) do
      local row, column, details = mark[2], mark[3], mark[4]
      if details.hl_group then
        local text = vim.api.nvim_buf_get_text(buffer, row, column, row, details.end_col, {})[1]
        table.insert(seen, ('%s<%s>'):format(details.hl_group:sub(5), text))
      end
      for _, line in ipairs(details.virt_lines or { details.virt_text }) do
        for _, chunk in ipairs(line) do
          table.insert(seen, chunk[1])
        end
      end
    end
  end
  return table.concat(seen)
end

---@return Editor
local function editing()
  local editor = Editor.start(init)
  editor:write('floor.ts', GRID)
  editor:write('floor.twtl', MISSION)
  editor:open('floor.twtl')
  return editor
end

---@param test fun(name: string, body: fun())
return function(test)
  test('steps: the cursor steps through a plan, and marks the source and the map', function()
    local editor = editing()
    editor:command('TwtlSynthesize')
    editor:expect(see.result, 'finishes at step 7.*%]%] %[%[ step')
    editor:expect(marks, '^$')
    editor:type('<C-w>j/^ *step<CR>j')
    editor:expect(marks, 'Waiting<H^1 A>.* 4 steps left.*Robot<S→>.*step 0: %(0, 0%)')
    editor:type('jj')
    editor:expect(marks, 'Running<H^1 A>.*Robot<A↓>.*hold `A` for 1 more step within 2 steps')
    editor:type(']]')
    editor:expect(marks, 'Finished<H^1 A>.*Waiting<B>.*step 3.*To do: reach `B` within 6 steps')
    editor:type('7gs')
    editor:expect(marks, 'Finished<B>.*Robot<B◆>.*finished at step 7')
    editor:type('2[[')
    editor:expect(marks, ' 5 steps left.*step 5')
    editor:type('8<C-w>_]]')
    editor:expect(marks, 'step 6.*│    2 B◆← ←')
    editor:type('gg')
    editor:expect(marks, '^$')
    editor:type(']]')
    editor:expect(marks, 'step 0')
    editor:type('q')
    editor:expect(marks, '^$')
  end)

  test('steps: marks go with an edit, and come back on the same step', function()
    local editor = editing()
    editor:command('TwtlSynthesize')
    editor:expect(see.result, 'finishes at step 7')
    editor:type('<C-w>j5gs')
    editor:expect(marks, ' 5 steps left.*step 5')
    editor:lua(function()
      vim.api.nvim_buf_set_text(vim.fn.bufnr('floor.twtl'), 1, 36, 1, 37, { '9' })
    end)
    assert(editor:lua(marks) == '', 'the marks outlasted an edit')
    editor:expect(marks, ' 8 steps left.*step 5')
    editor:type('<C-w>k2G0f[x')
    editor:expect(see.result, '^Out of date')
    editor:expect(marks, '^$')
  end)

  test('steps: a log shows its times and values', function()
    local editor = Editor.start(init)
    editor:write('run.csv', 'time,speed\n0,0.9\n0.8,0.7\n1.9,0.3\n4.2,0.1\n')
    editor:write('rover.twtl', 'step 1 s\nspec slow = [H^1 speed < 0.5]^[0, 4]\n')
    editor:open('rover.twtl')
    editor:command('TwtlJudge run.csv')
    editor:expect(see.result, 'satisfied at step 3')
    editor:type('<C-w>j2gs')
    editor:expect(marks, 'Running<H^1 speed < 0%.5>.*step 2 %(2 s%): {speed=0%.3}')
  end)

  test('steps: an example that is late counts the steps past its deadline', function()
    local editor = editing()
    editor:type('G')
    editor:code_action('^Step through')
    editor:expect(see.result, 'violated')
    editor:type('<C-w>j4gs')
    editor:expect(marks, 'Running<H^1 A>.* 0 steps left.*overdue')
    editor:type('q')
    editor:command('TwtlExample')
    editor:expect(see.result, 'violated')
  end)
end
