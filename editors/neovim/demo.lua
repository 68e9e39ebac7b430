-- The whole configuration of `make demo`: the plugin, and what makes its features visible to a newcomer.
vim.opt.runtimepath:prepend(vim.fs.dirname(vim.fs.abspath(debug.getinfo(1, 'S').source:sub(2))))
vim.lsp.config('fip', { cmd = { vim.env.FIP or 'fip', 'lsp' } })

-- Without true colour, the default scheme draws comments, hints and lenses just like code.
vim.cmd.colorscheme('habamax')
vim.api.nvim_set_hl(0, 'LspCodeLens', { fg = '#d7af5f', ctermfg = 179 })
vim.api.nvim_set_hl(0, 'LspCodeLensSeparator', { link = 'NonText' })
vim.api.nvim_set_hl(0, 'DiagnosticError', { fg = '#ff5f5f', ctermfg = 203 })
vim.api.nvim_set_hl(0, 'FloatBorder', { link = 'NormalFloat' })
vim.api.nvim_set_hl(0, '@markup.raw', { link = 'Identifier' })

vim.o.number = true
vim.o.signcolumn = 'yes'
vim.o.linebreak = true
vim.o.winborder = 'rounded'
vim.o.completeopt = 'menuone,noselect,popup'
vim.o.showtabline = 2
vim.o.tabline = ' K type · Enter run lens · gra fix · grn rename · ]d next error · :qa! quit'
vim.diagnostic.config({ virtual_lines = true, update_in_insert = true, severity_sort = true })

vim.api.nvim_create_autocmd('LspAttach', {
  callback = function(event)
    vim.lsp.completion.enable(true, event.data.client_id, event.buf, { autotrigger = true })
    vim.keymap.set('n', '<CR>', '<Cmd>Fip lens<CR>', { buffer = event.buf })
  end,
})
