local requests = require('fip.requests')

local commands = {}
for name in pairs(requests.activities) do
  commands[name] = function(command, context)
    local client = assert(vim.lsp.get_client_by_id(context.client_id))
    requests.send(client, context.bufnr, name, command.arguments[1])
    -- Neovim 0.11 erases a lens when it runs it.
    require('fip.lenses').refresh(client, context.bufnr)
  end
end

---@type vim.lsp.Config
return {
  cmd = { 'fip', 'lsp' },
  filetypes = { 'fip' },
  root_dir = function(buffer, start)
    -- Neovim gives every unnamed buffer the same URI, and cannot show diagnostics for it.
    if vim.api.nvim_buf_get_name(buffer) ~= '' then
      start(vim.fs.root(buffer, '.git'))
    end
  end,
  init_options = { showsResults = true },
  capabilities = { workspace = { codeLens = { refreshSupport = true } } },
  handlers = { ['workspace/codeLens/refresh'] = require('fip.lenses').on_refresh },
  commands = commands,
}
