local tw = require "triweave"

describe("a formula", function()
  it("follows the usual precedence", function()
    for text, value in pairs {
      ["1 + 2 * x - y / 4"] = 4.25,
      ["-x^2"] = -4,
      ["2^-x"] = 0.25,
      ["x^y^2"] = 512,
      ["x ** y"] = 8,
      ["x - y - 1"] = -2,
      ["12 / x / y"] = 2,
      ["--x + +y"] = 5,
      [" .5e1 + 1. "] = 6,
      ["9223372036854775807 + 1"] = 2.0 ^ 63,
      ["max(x, y, 1) + min(x, y) + abs(-1)"] = 6,
      ["if_less(x, y, 7, log(-1))"] = 7,
      ["cos(pi) + log(e)"] = 0,
    } do
      assert.near(value, tw.fn(text)(2, 3), 1e-15, text)
    end
  end)

  it("has derivatives that agree with differences", function()
    local x, y, h = 0.3, 0.6, 1e-5
    for text in
      ([[sqrt(x*y) exp(x*y) log(x+y) sin(x*y) cos(x*y) tan(x*y) asin(x*y) acos(x*y) atan(x*y) sinh(x*y)
      cosh(x*y) tanh(x*y) atan2(x,y) x^y x^-3*y x^2.5/y abs(x-y)^3 min(x*x,y)*y max(x,y*y)*x
      F1 F2 F3 F4 F5 F6]]):gmatch "%S+"
    do
      local f = tw.fn(text)
      local zx, zy = f:gradient(x, y)
      local zxx, zxy, zyy = f:hessian(x, y)
      local right, left = { f:gradient(x + h, y) }, { f:gradient(x - h, y) }
      local function agrees(exact, ahead, behind)
        assert.near(exact, (ahead - behind) / (2 * h), 1e-6 * (1 + math.abs(exact)), text)
      end
      agrees(zx, f(x + h, y), f(x - h, y))
      agrees(zy, f(x, y + h), f(x, y - h))
      agrees(zxx, right[1], left[1])
      agrees(zxy, right[2], left[2])
      agrees(zyy, select(2, f:gradient(x, y + h)), (select(2, f:gradient(x, y - h))))
      assert.near(f(x, y), f:at(tw.vector(x, y)).z, 1e-14, text)
    end
  end)

  it("has Franke's F1 as the reference sites sample it", function()
    for _, row in ipairs(require("support").golden "clough-tocher-sites.csv") do
      assert.near(row.z, tw.fn("F1")(row.x, row.y), 1e-15)
      assert.near(row.zx, tw.fn("F1"):gradient(row.x, row.y), 1e-14)
    end
    assert.equal(tw.fn("F2")(0.2, 0.1), tw.fn("F2(y, x)")(0.1, 0.2))
  end)

  it("points at the column of a fault", function()
    for text, complaint in pairs {
      [""] = "column 1: expected a number",
      ["x +"] = "column 4: expected a number, a name or '%(', found the end",
      ["2x"] = "column 2: expected an operator",
      ["sin(x"] = "column 6: expected an operator or '%)'",
      ["x + z"] = "column 5: unknown name 'z'",
      ["1 + os.exit()"] = "column 7: expected an operator",
      ["x * load(1)"] = "column 5: unknown function 'load'",
      ["sin(x, y)"] = "column 1: 'sin' cannot take 2 arguments",
      ["sin"] = "needs its argument",
      [("("):rep(101) .. "x"] = "column 101: parentheses may nest at most 100",
      [("x+"):rep(60000) .. "x"] = "at most 100000 characters",
    } do
      assert.error_matches(function()
        tw.fn(text)
      end, complaint)
    end
  end)

  it("may be long or deep within its limits", function()
    assert.equal(1, tw.fn(("abs("):rep(100) .. "x" .. (")"):rep(100))(-1, 0))
    assert.equal(20001, tw.fn(("x+"):rep(20000) .. "x")(1, 0))
    assert.equal(1, tw.fn(("x^"):rep(2000) .. "x")(1, 0))
  end)

  it("knows whether it is a polynomial, and then its ordinates", function()
    assert.same({ 0, 3, 2 }, { tw.fn(5).degree, tw.fn("x*y^2/4 - sin(1)").degree, tw.fn("-(x - y)^2").degree })
    assert.is_nil(tw.fn("1/x").degree or tw.fn("abs(x)").degree)
    local f, corners = tw.fn "x^2*y - 3*y + 2", { tw.vector(1, 0), tw.vector(2, 1), tw.vector(0, 3) }
    local b, sum = f:ordinates(corners, 3), 0
    for _, term in ipairs { { 1, 3, 0, 0 }, { 3, 2, 1, 0 }, { 3, 2, 0, 1 }, { 2, 1, 1, 1 } } do
      local count, i, j, k = table.unpack(term)
      sum = sum + count * (b(i, j, k) + b(j, k, i) + b(k, i, j)) / 27
    end
    assert.near(f(1, 4 / 3), sum, 1e-14)
  end)

  it("can be a Lua function, whose misuse of symbolic values is explained", function()
    assert.same({ 4, 1 }, { tw.fn(function(x, y)
      return x * x + y
    end):gradient(2, 0) })
    assert.matches(
      "formula_spec.lua:%d+: .*tw.if_less",
      select(
        2,
        pcall(tw.fn, function(x)
          return x < 0 and 0 or x
        end)
      )
    )
    assert.matches(
      "formula_spec.lua:%d+: .*tw.math.sin",
      select(
        2,
        pcall(tw.fn, function(x)
          return math.sin(x) + 1
        end)
      )
    )
  end)
end)
