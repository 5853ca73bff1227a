-- What the user can see, as text. Each function runs inside the editor under test: see Editor:expect.

---@type table<string, fun(): string>
local see = {}

function see.text()
  return table.concat(vim.api.nvim_buf_get_lines(0, 0, -1, false), '\n')
end

function see.filetype()
  return vim.bo.filetype
end

function see.cursor()
  return ('%s:%d'):format(vim.fn.expand('%:t'), vim.fn.line('.'))
end

function see.messages()
  return table.concat(_G.messages, '\n')
end

function see.diagnostics()
  return vim
    .iter(vim.diagnostic.get(0))
    :map(function(diagnostic)
      return ('%d:%d %s'):format(diagnostic.lnum + 1, diagnostic.col + 1, diagnostic.code)
    end)
    :join('\n')
end

function see.inlay_hints()
  return vim
    .iter(vim.lsp.inlay_hint.get({ bufnr = 0 }))
    :map(function(entry)
      local hint = entry.inlay_hint
      local label = type(hint.label) == 'string' and hint.label or hint.label[1].value
      return ('%d: %s'):format(hint.position.line + 1, label)
    end)
    :join('\n')
end

function see.lenses()
  local titles = {}
  for _, mark in ipairs(vim.api.nvim_buf_get_extmarks(0, -1, 0, -1, { details = true })) do
    for _, chunk in ipairs(mark[4].virt_lines and mark[4].virt_lines[1] or mark[4].virt_text or {}) do
      table.insert(titles, chunk[2] == 'LspCodeLens' and ('%d: %s'):format(mark[2] + 1, chunk[1]) or nil)
    end
  end
  return table.concat(titles, '\n')
end

function see.hover()
  local window = vim.b.lsp_floating_preview
  if not (window and vim.api.nvim_win_is_valid(window)) then
    return ''
  end
  return table.concat(vim.api.nvim_buf_get_lines(vim.api.nvim_win_get_buf(window), 0, -1, false), '\n')
end

function see.result()
  for _, window in ipairs(vim.api.nvim_list_wins()) do
    local buffer = vim.api.nvim_win_get_buf(window)
    if vim.bo[buffer].filetype == 'twtl-result' then
      local title = vim.api.nvim_eval_statusline(vim.wo[window].statusline, { winid = window }).str
      return table.concat(vim.api.nvim_buf_get_lines(buffer, 0, -1, false), '\n') .. '\n' .. title
    end
  end
  return 'no result window'
end

return see
