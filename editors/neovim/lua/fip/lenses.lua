-- Keeps lenses current. Neovim 0.11 never asks for them by itself.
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
    return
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

--- Shows a buffer's lenses, unless the user has turned them off.
---@param client vim.lsp.Client
---@param buffer integer
function M.attach(client, buffer)
  -- is_enabled() doesn't tell "off" from "never asked for", but the variable behind it does.
  if automatic and vim.g._lsp_enabled_codelens ~= false and vim.b[buffer]._lsp_enabled_codelens ~= false then
    vim.lsp.codelens.enable(true, { bufnr = buffer })
  end
  M.refresh(client, buffer)
end

-- Neovim 0.12.2 keeps the spent timer of a buffer's last edit, and ignores the server's refreshes while it has one.
local function reset_timer(buffer)
  require('vim.lsp._capability').all.codelens.active[buffer]:reset_timer()
end

---@type lsp.Handler
function M.on_refresh(err, params, context)
  local client = vim.lsp.get_client_by_id(context.client_id)
  for buffer in pairs(client and client.attached_buffers or {}) do
    if automatic then
      pcall(reset_timer, buffer) -- It is no public interface.
    end
    M.refresh(client, buffer)
  end
  local built_in = automatic and vim.lsp.handlers['workspace/codeLens/refresh']
  return built_in and built_in(err, params, context) or vim.NIL
end

return M
