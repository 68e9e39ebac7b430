-- Shows inlay hints, unless the user has turned them off.
-- Neovim doesn't tell "off" from "never asked for", and turns them off itself when a buffer loses its server.
local M = {}

---@type table<integer, true> The buffers that have the server. Where their hints are off, the user did that.
local attached = {}
---@type table<integer, boolean> Whether each buffer had hints before the server was restarted.
local kept = {}

local function is_on(buffer)
  return vim.lsp.inlay_hint.is_enabled({ bufnr = buffer })
end

--- Gives a buffer its hints as it had them, or else turns them on unless they are off in all the other buffers.
function M.attach(buffer)
  local wanted = kept[buffer]
  if wanted == nil then
    wanted = vim.tbl_isempty(attached) or vim.iter(vim.tbl_keys(attached)):any(is_on)
  end
  attached[buffer], kept[buffer] = true, nil
  if wanted then
    vim.lsp.inlay_hint.enable(true, { bufnr = buffer })
  end
end

function M.detach(buffer)
  attached[buffer] = nil
end

--- Notes whether a buffer has hints, for when it gets its next server.
function M.keep(buffer)
  if attached[buffer] then
    kept[buffer] = is_on(buffer)
  end
end

return M
