-- Makes an example of a word that a comparison has found.

local M = {}

---@class twtl.Word
---@field word string
---@field title string The line that it would become.

--- Asks which, if there are two.
---@param client vim.lsp.Client
---@param result twtl.Result
function M.insert(client, result)
  ---@param found twtl.Word?
  local function insert(found)
    if not found then
      return
    end
    local argument = { uri = result.uri, spec = result.spec, word = found.word }
    local params = { command = 'twtl.insertWord', arguments = { argument } }
    client:request('workspace/executeCommand', params, function(failure)
      if failure then
        vim.notify(failure.message, vim.log.levels.ERROR)
      end
    end, vim.uri_to_bufnr(result.uri))
  end
  local words = result.words or {}
  if #words == 0 then
    vim.notify('This result has no word to insert.', vim.log.levels.WARN)
  elseif #words == 1 then
    insert(words[1])
  else
    local function title(found)
      return found.title
    end
    vim.ui.select(words, { prompt = 'Insert', format_item = title }, insert)
  end
end

return M
