if vim.b.did_indent then
  return
end
vim.b.did_indent = true

-- A new line goes in by one level after `legend:` or `map: |`, and else keeps the indentation.
vim.bo.indentexpr = 'indent(prevnonblank(v:lnum - 1))'
  .. [[ + shiftwidth() * (getline(v:lnum - 1) =~# '\v\w:(\s+\|)?\s*$')]]
vim.bo.indentkeys = 'o,O'

vim.b.undo_indent = 'setlocal indentexpr< indentkeys<'
