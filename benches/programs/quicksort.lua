local n = 600000
local a = {}
local function swap(i, j)
  local t = a[i]; a[i] = a[j]; a[j] = t
end
local function sort(low, high)
  local i, j, pivot = low, high, a[(low + high) // 2]
  repeat
    while a[i] < pivot do i = i + 1 end
    while a[j] > pivot do j = j - 1 end
    if i <= j then swap(i, j); i = i + 1; j = j - 1 end
  until i > j
  if low < j then sort(low, j) end
  if i < high then sort(i, high) end
end
local seed = 1
for i = 1, n do seed = seed * 1021 % 1000003; a[i] = seed end
sort(1, n)
print(a[n // 2])
