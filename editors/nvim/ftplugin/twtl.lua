if vim.b.did_ftplugin then
  return
end
vim.b.did_ftplugin = true

vim.bo.commentstring = '// %s'
vim.bo.comments = '://,:#'
-- Without a menu, the CTRL-Y that accepts a snippet also copies a character from the line above.
vim.cmd('setlocal completeopt+=menuone')

vim.b.undo_ftplugin = 'setlocal commentstring< comments< completeopt< | ' .. require('twtl.commands').define()
