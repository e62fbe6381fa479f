local n = 5000
local a = {}
local seed = 1
for i = 1, n do seed = seed * 1021 % 1000003; a[i] = seed end
for i = n - 1, 1, -1 do
  for j = 1, i do
    if a[j] > a[j + 1] then local t = a[j]; a[j] = a[j + 1]; a[j + 1] = t end
  end
end
print(a[n // 2])
