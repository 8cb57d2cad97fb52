-- Edits sums.ott and sums.apl in the current folder, and prints what Neovim's own client comes to know.
-- It keeps to what Neovim 0.7 and later all have.

local PATIENCE = 120000 -- milliseconds
local exit_code

local function say(...)
  io.stdout:write(string.format(...), "\n")
end

local function wait_for(what, is_so)
  assert(vim.wait(PATIENCE, is_so, 20), "no " .. what)
end

local function start()
  local config = {
    name = "gainsay",
    cmd = { vim.env.GAINSAY, "lsp", "--timeout", "600" },
    root_dir = vim.fn.getcwd(),
    on_exit = function(code) exit_code = code end,
  }
  local id = vim.lsp.start and vim.lsp.start(config, { attach = false }) or vim.lsp.start_client(config)
  wait_for("server", function()
    local client = vim.lsp.get_client_by_id(id)
    return client ~= nil and client.initialized == true
  end)
  return vim.lsp.get_client_by_id(id)
end

local function open(client, name)
  vim.cmd("edit " .. name)
  vim.lsp.buf_attach_client(0, client.id)
  return vim.api.nvim_get_current_buf()
end

-- Asks about the end of the first match of `pattern`.
local function ask(client, method, pattern)
  vim.fn.cursor(1, 1)
  assert(vim.fn.search(pattern, "e") > 0, "no " .. pattern)
  local parameters = vim.lsp.util.make_position_params(0, client.offset_encoding)
  parameters.context = { includeDeclaration = true, triggerKind = 1 }
  return vim.lsp.buf_request_sync(0, "textDocument/" .. method, parameters, PATIENCE)[client.id].result
end

local function first_diagnostic(buffer)
  wait_for("diagnostic", function() return #vim.diagnostic.get(buffer) > 0 end)
  return vim.diagnostic.get(buffer)[1]
end

local function wait_for_no_diagnostics(buffer)
  wait_for("clean file", function() return #vim.diagnostic.get(buffer) == 0 end)
end

local function first_line(text)
  return vim.split(text, "\n")[1]
end

local function run()
  vim.o.hidden = true
  local client = start()

  local lemmas = open(client, "sums.apl")
  local line = "/* 𝒳 e\204\129 한 */ ? oops."
  vim.api.nvim_buf_set_lines(lemmas, -1, -1, true, { line })
  local found = first_diagnostic(lemmas)
  say("error under `%s`: %s", line:sub(found.col + 1, found.end_col), first_line(found.message))
  vim.api.nvim_buf_set_lines(lemmas, -2, -1, true, {})
  wait_for_no_diagnostics(lemmas)

  open(client, "sums.ott")
  say("hover: %s", ask(client, "hover", "G, y").contents.value)
  local place = ask(client, "definition", "|- inl")
  say("definition: %s:%d", vim.fn.fnamemodify(vim.uri_to_fname(place.uri), ":t"), place.range.start.line + 1)
  say("references: %d", #ask(client, "references", "| empty"))
  local labels = vim.tbl_map(function(item) return item.label end, ask(client, "completion", "|- in"))
  say("completion has `inl e`: %s", vim.tbl_contains(labels, "inl e"))
  say("outline starts with: %s", ask(client, "documentSymbol", "grammar")[1].name)
  local legend = client.server_capabilities.semanticTokensProvider.legend.tokenTypes
  say("first token: %s", legend[ask(client, "semanticTokens/full", "grammar").data[4] + 1])

  vim.cmd("write")
  found = first_diagnostic(lemmas)
  say("on save, at line %d: %s", found.lnum + 1, first_line(found.message))
  say("suspects have T_Case: %s", vim.inspect(found.user_data.lsp.relatedInformation):find("T_Case") ~= nil)

  vim.cmd("%substitute/G, y : T1/G, y : T2/")
  wait_for_no_diagnostics(lemmas)
  say("after the mend: %d diagnostics", #vim.diagnostic.get())

  client.stop(vim.fn.has("nvim-0.11") == 1 and client or nil)
  wait_for("exit", function() return exit_code ~= nil end)
  say("exit code: %d", exit_code)
end

local has_passed, problem = xpcall(run, debug.traceback)
if not has_passed then
  io.stderr:write(problem, "\n")
end
vim.cmd(has_passed and "qall!" or "cquit")
