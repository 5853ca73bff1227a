-- nvim --clean --headless -l main.lua [PATTERN], with TWTL_LSP set, runs the tests whose names match.

package.path = vim.fs.dirname(arg[0]) .. '/?.lua;' .. package.path

local Editor = require('editor')

local passed, failed = 0, 0

---@param name string
---@param body fun()
local function test(name, body)
  if not name:find(arg[1] or '') then
    return
  end
  local ok, failure = pcall(body)
  local errors = Editor.stop_all()
  if not ok then
    table.insert(errors, tostring(failure))
  end
  if #errors == 0 then
    passed = passed + 1
    io.write('ok      ', name, '\n')
  else
    failed = failed + 1
    io.write('FAILED  ', name, '\n', table.concat(errors, '\n'), '\n')
  end
  io.flush()
end

for _, suite in ipairs({ 'setup', 'plugin', 'bare', 'host', 'model', 'map', 'step', 'compare', 'log' }) do
  require(suite .. '_tests')(test)
end

io.write(('nvim: %d passed, %d failed\n'):format(passed, failed))
vim.cmd.cquit({ count = (failed > 0 or passed == 0) and 1 or 0 })
