-- Finding, attaching and restarting the server.
local M = {}

---@return string? problem Why the configured server cannot start.
function M.missing()
  local command = vim.lsp.config.fip.cmd
  if type(command) == 'table' and vim.fn.executable(command[1]) == 0 then
    return ('cannot find the server `%s`'):format(command[1])
  end
end

---@return vim.lsp.Client?
function M.client(buffer)
  return vim.iter(vim.lsp.get_clients({ name = 'fip', bufnr = buffer })):find(function(client)
    return not client:is_stopped()
  end)
end

function M.attach(buffer)
  if vim.bo[buffer].filetype == 'fip' and not M.client(buffer) then
    -- This is what makes vim.lsp.enable() look at a buffer again.
    vim.bo[buffer].filetype = 'fip'
  end
end

function M.restart()
  for _, client in ipairs(vim.lsp.get_clients({ name = 'fip' })) do
    for buffer in pairs(client.attached_buffers) do
      require('fip.hints').keep(buffer)
      vim.lsp.buf_detach_client(buffer, client.id)
    end
    client:stop(true)
  end
  vim.iter(vim.api.nvim_list_bufs()):filter(vim.api.nvim_buf_is_loaded):each(M.attach)
end

return M
