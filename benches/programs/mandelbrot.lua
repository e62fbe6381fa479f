local total = 0
for row = 0, 399 do
  for column = 0, 599 do
    local u, v = column / 200 - 2, row / 200 - 1
    local x, y, k = 0.0, 0.0, 0
    while k < 150 and x * x + y * y <= 4 do
      local t = x * x - y * y + u
      y = 2 * x * y + v
      x = t
      k = k + 1
    end
    total = total + k
  end
end
print(total)
