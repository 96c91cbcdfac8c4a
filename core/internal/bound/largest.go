package bound

// Largest moves the m largest numbers to the front and returns their sum and
// the least of them, in expected linear time. It needs 1 ≤ m ≤ len(numbers).
func Largest(numbers []float64, m int) (sum, least float64) {
	for low, high := 0, len(numbers)-1; low < high; {
		a, b, c := numbers[low], numbers[(low+high)/2], numbers[high]
		pivot := max(min(a, b), min(max(a, b), c))
		i, j := low, high
		for i <= j {
			for numbers[i] > pivot {
				i++
			}
			for numbers[j] < pivot {
				j--
			}
			if i <= j {
				numbers[i], numbers[j] = numbers[j], numbers[i]
				i, j = i+1, j-1
			}
		}
		switch {
		case m-1 <= j:
			high = j
		case m-1 >= i:
			low = i
		default:
			low = high
		}
	}
	for _, x := range numbers[:m] {
		sum += x
	}
	return sum, numbers[m-1]
}

// resize returns n zeros, in the slice's own memory if they fit.
func resize[T int8 | int32 | float64](s []T, n int) []T {
	if n > cap(s) {
		return make([]T, n)
	}
	clear(s[:n])
	return s[:n]
}
