-- :TwtlNewModel and :TwtlNewMission. The server supplies the text, so that every editor starts from the same.

local M = {}

local START_TIMEOUT_MS = 10000

---@type { kind: string, label: string, name: string }[]
local FORMS = {
  { kind = 'grid', label = 'Grid: draw a floor with characters', name = 'floor.ts' },
  { kind = 'graph', label = 'Graph: list places, and the steps between them', name = 'site.ts' },
}

---@param message string
local function refuse(message)
  vim.notify(message, vim.log.levels.ERROR)
end

--- The server that the new file will attach to.
---@param path string
---@return vim.lsp.Client?
local function running_client(path)
  local config = vim.deepcopy(vim.lsp.config.twtl)
  config.root_dir = type(config.root_dir) == 'string' and config.root_dir or vim.fs.root(path, config.root_markers)
  local id = vim.lsp.start(config, { attach = false, silent = true })
  local client = id and vim.lsp.get_client_by_id(id)
  local is_ready = client and vim.wait(START_TIMEOUT_MS, function()
    return client.initialized == true
  end)
  return is_ready and client or nil
end

--- Fails if the file exists.
---@param path string
---@param text string
---@return string? failure
local function write_new(path, text)
  pcall(vim.fn.mkdir, vim.fs.dirname(path), 'p')
  local file, failure = vim.uv.fs_open(path, 'wx', tonumber('666', 8))
  if file then
    failure = select(2, vim.uv.fs_write(file, text))
    vim.uv.fs_close(file)
  end
  return failure
end

---@param path string
---@param params { kind: string, model: string? }
---@param filetype string
local function create(path, params, filetype)
  if vim.uv.fs_lstat(path) or vim.fn.bufloaded(path) == 1 then
    return refuse(path .. ' exists already.')
  end
  local client = running_client(path)
  if not client then
    return refuse('twtl-lsp did not start. See :checkhealth twtl')
  end
  client:request('twtl/template', vim.tbl_extend('error', params, { uri = vim.uri_from_fname(path) }), function(err, new)
    local failure = err and err.message or write_new(path, new.text)
    if failure then
      return refuse(('%s was not created: %s'):format(path, failure))
    end
    vim.cmd.drop({ vim.fn.fnameescape(path) })
    if vim.bo.filetype ~= filetype then
      vim.bo.filetype = filetype
    end
  end)
end

--- Asks for a name unless one is given. A name without an extension gets that of `default`.
---@param given string
---@param default string
---@param on_path fun(path: string)
local function with_path(given, default, on_path)
  ---@param name string?
  local function complete(name)
    name = vim.trim(name or '')
    if name ~= '' then
      local extension = vim.fn.fnamemodify(name, ':e') == '' and default:match('%.%w+$') or ''
      on_path(vim.fn.fnamemodify(name .. extension, ':p'))
    end
  end
  if given ~= '' then
    return complete(given)
  end
  local folder = vim.bo.buftype == '' and vim.fn.expand('%:.:h') or ''
  local beside = (folder == '' or folder == '.') and default or vim.fs.joinpath(folder, default)
  vim.ui.input({ prompt = 'New file: ', default = beside, completion = 'file' }, complete)
end

---@param name string Empty to be asked.
function M.model(name)
  local function label(form)
    return form.label
  end
  vim.ui.select(FORMS, { prompt = 'New model', format_item = label }, function(form)
    if form then
      with_path(name, form.name, function(path)
        create(path, { kind = form.kind }, 'twtl-model')
      end)
    end
  end)
end

---@param name string Empty to be asked.
function M.mission(name)
  local is_model = vim.bo.filetype == 'twtl-model' and vim.api.nvim_buf_get_name(0) ~= ''
  local model = is_model and vim.uri_from_bufnr(0) or nil
  with_path(name, 'mission.twtl', function(path)
    create(path, { kind = 'mission', model = model }, 'twtl')
  end)
end

return M
