vim.filetype.add({ extension = { fip = 'fip' } })
