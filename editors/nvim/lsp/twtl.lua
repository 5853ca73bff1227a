---@type vim.lsp.Config
return {
  cmd = require('twtl.server').start,
  filetypes = { 'twtl', 'twtl-model' },
  root_markers = { '.git', '.venv' },
  capabilities = {
    workspace = { codeLens = { refreshSupport = true } },
    experimental = { twtl = { results = true, models = true } },
  },
  handlers = {
    ['twtl/result'] = function(_, result, context)
      require('twtl.results').show(result, context.client_id)
    end,
    ['twtl/model'] = function(_, params)
      require('twtl.models').add(params.uri)
    end,
    ['workspace/codeLens/refresh'] = function(...)
      return require('twtl.annotations').on_lens_refresh(...)
    end,
  },
}
