if vim.g.loaded_fip then
  return
end
vim.g.loaded_fip = true

if vim.fn.has('nvim-0.11') == 0 then
  vim.notify('fip: the language server needs Neovim 0.11 or later', vim.log.levels.WARN)
  return
end

vim.lsp.enable('fip')

local group = vim.api.nvim_create_augroup('fip', {})

vim.api.nvim_create_autocmd('FileType', {
  group = group,
  pattern = 'fip',
  desc = 'Say so if the fip server is missing, which Neovim only logs',
  callback = function()
    local problem = require('fip.server').missing()
    if problem then
      vim.notify_once('fip: ' .. problem .. '. See :checkhealth fip', vim.log.levels.WARN)
    end
  end,
})

vim.api.nvim_create_autocmd('BufWritePre', {
  group = group,
  desc = 'Format a fip buffer before it is written, if g:fip_format_on_save asks for that',
  callback = function(event)
    local wanted = vim.g.fip_format_on_save == true or vim.g.fip_format_on_save == 1
    if wanted and #vim.lsp.get_clients({ bufnr = event.buf, name = 'fip' }) > 0 then
      vim.lsp.buf.format({ bufnr = event.buf, name = 'fip', timeout_ms = 10000 })
    end
  end,
})

vim.api.nvim_create_autocmd('BufWritePost', {
  group = group,
  nested = true,
  desc = 'Attach the fip server to a buffer that has just got its name',
  callback = function(event)
    require('fip.server').attach(event.buf)
  end,
})

vim.api.nvim_create_autocmd({ 'LspAttach', 'LspDetach', 'LspNotify' }, {
  group = group,
  desc = 'Show the inlay hints of fip buffers, and keep their lenses current',
  callback = function(event)
    local client = vim.lsp.get_client_by_id(event.data.client_id)
    if not client or client.name ~= 'fip' then
      return
    elseif event.event == 'LspAttach' then
      require('fip.hints').attach(event.buf)
      require('fip.lenses').attach(client, event.buf)
    elseif event.event == 'LspDetach' then
      require('fip.hints').detach(event.buf)
    elseif event.data.method == 'textDocument/didChange' then
      require('fip.lenses').refresh(client, vim.uri_to_bufnr(event.data.params.textDocument.uri))
    end
  end,
})

vim.api.nvim_create_user_command('Fip', function(call)
  require('fip.commands').run(call.args)
end, {
  nargs = 1,
  desc = 'Evaluate, trace or explain Fi+ code, or control its server',
  complete = function(prefix)
    return require('fip.commands').complete(prefix)
  end,
})
