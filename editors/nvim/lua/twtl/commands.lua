-- The user commands of mission and model buffers.

local M = {}

---@type { name: string, command: string, description: string }[]
local SPEC_COMMANDS = {
  { name = 'TwtlSynthesize', command = 'twtl.synthesize', description = 'Show the best plan' },
  { name = 'TwtlVerify', command = 'twtl.verify', description = 'Verify every run of the model' },
  { name = 'TwtlProbability', command = 'twtl.probability', description = 'Show how likely the spec is when moves slip' },
  { name = 'TwtlLearn', command = 'twtl.learn', description = 'Learn the deadlines from examples' },
  { name = 'TwtlAutomaton', command = 'twtl.showAutomaton', description = 'Show the automaton' },
  { name = 'TwtlCompare', command = 'twtl.compareWith', description = 'Compare with the last commit or another spec' },
  { name = 'TwtlGenerateExamples', command = 'twtl.generateExamples', description = 'Write the lacking examples' },
  { name = 'TwtlMap', command = 'twtl.showMap', description = "Show the model's map" },
  { name = 'TwtlExample', command = 'twtl.stepExample', description = 'Step through the example at the cursor' },
}

--- How long completing a spec's name may hold up the command line.
local COMPLETION_TIMEOUT_MS = 2000

---@return vim.lsp.Client?
local function attached_client()
  return vim.lsp.get_clients({ name = 'twtl', bufnr = 0 })[1]
end

---@param command string
---@param spec string Empty for the spec at the cursor.
---@param log string? The URI of a log.
local function run(command, spec, log)
  local client = attached_client()
  if not client then
    vim.notify('twtl-lsp is not attached to this buffer. See :checkhealth twtl', vim.log.levels.WARN)
    return
  end
  local cursor = vim.lsp.util.make_position_params(0, client.offset_encoding)
  local argument = { uri = cursor.textDocument.uri, position = cursor.position, spec = spec ~= '' and spec or nil }
  argument.log = log
  -- Neovim sends pending edits first only if it is given the buffer's own number.
  local buffer = vim.api.nvim_get_current_buf()
  -- The result comes by the notification twtl/result, as it does for a code action or a lens.
  client:request('workspace/executeCommand', { command = command, arguments = { argument } }, function(failure)
    if failure then
      vim.notify(failure.message, vim.log.levels.ERROR)
    end
  end, buffer)
end

--- Judges a log by the spec at the cursor.
---@param path string? Without one, the user is asked.
local function judge(path)
  local window = vim.api.nvim_get_current_win()
  ---@param chosen string?
  local function start(chosen)
    if chosen and chosen ~= '' and vim.api.nvim_win_is_valid(window) then
      -- A plugin's prompt may have a window of its own.
      vim.api.nvim_set_current_win(window)
      run('twtl.judgeLog', '', vim.uri_from_fname(vim.fn.fnamemodify(chosen, ':p')))
    end
  end
  if path then
    start(path)
  else
    vim.ui.input({ prompt = 'Log to judge: ', completion = 'file' }, start)
  end
end

local function cancel()
  local client = attached_client()
  if client then
    for id, request in pairs(client.requests) do
      if request.type == 'pending' and request.method == 'workspace/executeCommand' then
        client:cancel_request(id)
      end
    end
  end
end

--- The specs that the server offers commands for.
---@param typed string
---@return string[]
local function complete_spec(typed)
  local client = attached_client()
  local params = { textDocument = vim.lsp.util.make_text_document_params(0) }
  local reply = client and client:request_sync('textDocument/documentSymbol', params, COMPLETION_TIMEOUT_MS, 0)
  return vim
    .iter(reply and reply.result or {})
    :map(function(symbol)
      local keyword = vim.fn.getline(symbol.selectionRange.start.line + 1):match('^%s*(%a+)')
      local is_spec = keyword == 'spec' or keyword == 'assert'
      return is_spec and vim.startswith(symbol.name, typed) and symbol.name or nil
    end)
    :totable()
end

--- Defines the one command of a model in the current buffer.
---@return string undo An Ex command that removes it again.
function M.define_for_model()
  vim.api.nvim_buf_create_user_command(0, 'TwtlMap', function()
    run('twtl.showMap', '')
  end, { desc = 'Show the map' })
  return 'delcommand -buffer TwtlMap'
end

--- Defines the commands of a mission in the current buffer.
---@return string undo Ex commands that remove them again.
function M.define()
  local undo = { 'delcommand -buffer TwtlCancel', 'delcommand -buffer TwtlJudge' }
  vim.api.nvim_buf_create_user_command(0, 'TwtlJudge', function(call)
    judge(call.fargs[1])
  end, { desc = 'Judge a log', nargs = '?', complete = 'file' })
  vim.api.nvim_buf_create_user_command(0, 'TwtlCancel', cancel, { desc = 'Stop running TWTL commands' })
  for _, entry in ipairs(SPEC_COMMANDS) do
    vim.api.nvim_buf_create_user_command(0, entry.name, function(call)
      run(entry.command, vim.trim(call.args))
    end, { desc = entry.description, nargs = '?', complete = complete_spec })
    table.insert(undo, 'delcommand -buffer ' .. entry.name)
  end
  return table.concat(undo, ' | ')
end

return M
