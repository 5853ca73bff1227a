if vim.b.did_ftplugin then
  return
end
vim.b.did_ftplugin = true

vim.bo.commentstring = '# %s'
vim.bo.comments = ':#'
-- YAML forbids tabs in indentation.
vim.bo.expandtab = true
vim.bo.shiftwidth = 2

vim.b.undo_ftplugin = 'setlocal commentstring< comments< expandtab< shiftwidth< | '
  .. require('twtl.commands').define_for_model()
