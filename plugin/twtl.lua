-- Neovim's plugin managers look only at a repository's root. The plugin itself is in editors/nvim.

local repository = vim.fn.fnamemodify(debug.getinfo(1, 'S').source:sub(2), ':p:h:h')
local plugin = vim.fs.joinpath(repository, 'editors', 'nvim')

vim.opt.runtimepath:prepend(plugin)
dofile(vim.fs.joinpath(plugin, 'plugin', 'twtl.lua'))
