-- Asks for lenses, which Neovim 0.11 never does by itself.
local M = {}

-- Later versions keep lenses current once they are enabled.
local automatic = vim.lsp.codelens.enable ~= nil

---@type table<integer, integer> The newest request of each buffer.
local newest = {}

-- Not vim.lsp.codelens.refresh(): that is dropped while a request is open, which leaves an old value on screen.
---@param client vim.lsp.Client
---@param buffer integer
function M.refresh(client, buffer)
  if automatic then
    return vim.lsp.codelens.enable(true, { bufnr = buffer })
  end
  local turn = (newest[buffer] or 0) + 1
  newest[buffer] = turn
  -- Later, because this may be called from within the sending of a change, and a request sends changes.
  vim.schedule(function()
    if newest[buffer] ~= turn or not vim.lsp.buf_is_attached(buffer, client.id) then
      return
    end
    local params = { textDocument = vim.lsp.util.make_text_document_params(buffer) }
    client:request('textDocument/codeLens', params, function(err, lenses, context)
      if newest[buffer] == turn then
        vim.lsp.codelens.on_codelens(err, lenses, context)
      end
    end, buffer)
  end)
end

---@type lsp.Handler
function M.on_refresh(err, params, context)
  local built_in = automatic and vim.lsp.handlers['workspace/codeLens/refresh']
  if built_in then
    return built_in(err, params, context)
  end
  local client = vim.lsp.get_client_by_id(context.client_id)
  for buffer in pairs(client and client.attached_buffers or {}) do
    M.refresh(client, buffer)
  end
  return vim.NIL
end

return M
