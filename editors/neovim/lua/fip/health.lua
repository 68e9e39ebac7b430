local M = {}

local ADVICE = {
  'Install it with `pipx install .` in a checkout of fip-lsp.',
  "Or name it: vim.lsp.config('fip', { cmd = { '/path/to/fip', 'lsp' } })",
}

local function check_server()
  local problem = require('fip.server').missing()
  if problem then
    return vim.health.error(problem, ADVICE)
  end
  local command = vim.lsp.config.fip.cmd
  if type(command) ~= 'table' or not vim.list_contains(command, 'lsp') then
    return vim.health.info('The server has a custom command, so its version is not checked')
  end
  local program = vim.iter(command):take(vim.fn.index(command, 'lsp')):totable()
  local result = vim.system(vim.list_extend(program, { '--version' }), { text = true }):wait(30000)
  if result.code == 0 then
    vim.health.ok(('%s (%s)'):format(vim.trim(result.stdout), vim.fn.exepath(command[1])))
  else
    vim.health.error(('`%s` failed: %s'):format(table.concat(program, ' '), result.stderr or ''), ADVICE)
  end
end

function M.check()
  vim.health.start('fip')
  if vim.fn.has('nvim-0.11') == 0 then
    return vim.health.error('Neovim 0.11 or later is needed')
  end
  vim.health.ok('Neovim ' .. tostring(vim.version()))
  check_server()
  local clients = vim.lsp.get_clients({ name = 'fip' })
  for _, client in ipairs(clients) do
    local buffers = vim.tbl_count(client.attached_buffers)
    vim.health.ok(('Running for %d buffer(s) in %s'):format(buffers, client.root_dir or 'no project'))
  end
  if #clients == 0 then
    vim.health.info('No server is running. It starts when a .fip file is opened')
  end
  vim.health.info('Log: ' .. vim.lsp.log.get_filename())
end

return M
