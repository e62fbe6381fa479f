local n = 120
local a, b, c = {}, {}, {}
local function multiply(x, y, z)
  for i = 1, n do
    for j = 1, n do
      local sum = 0.0
      for k = 1, n do sum = sum + x[i][k] * y[k][j] end
      z[i][j] = sum
    end
  end
end
for i = 1, n do
  a[i], b[i], c[i] = {}, {}, {}
  for j = 1, n do a[i][j] = i + j / 4; b[i][j] = i - j / 2 end
end
for pass = 1, 15 do multiply(a, b, c) end
print(math.floor(c[n][n] + 0.5))
