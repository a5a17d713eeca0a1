package reedsolomon

// polynomial has its lowest power first.
type polynomial [paritySymbols + 1]byte

// at evaluates p at the point whose logarithm is x.
func at(p []byte, x uint16) (sum byte) {
	for i := len(p) - 1; i >= 0; i-- {
		sum = power[(logarithm[sum]+x)%1024] ^ p[i]
	}
	return sum
}

func syndromesOf(remainder *[paritySymbols]byte) (s [paritySymbols]byte) {
	var roots [paritySymbols]uint16
	for j := range roots {
		roots[j] = root(firstRoot + j)
	}
	for _, r := range remainder {
		r = fromDual[r]
		for j, x := range &roots {
			s[j] = power[(logarithm[s[j]]+x)%1024] ^ r
		}
	}
	return s
}

// locate is Berlekamp and Massey's algorithm.
func locate(s *[paritySymbols]byte) (locator polynomial, errors int) {
	locator[0] = 1
	previous, shift, scale, previousErrors := locator, 1, byte(1), 0
	for n := range paritySymbols {
		var discrepancy byte
		for i := range errors + 1 {
			discrepancy ^= multiply(locator[i], s[n-i])
		}
		if discrepancy == 0 {
			shift++
			continue
		}
		before, factor := locator, divide(discrepancy, scale)
		for i := range min(previousErrors+1, len(locator)-shift) {
			locator[i+shift] ^= multiply(factor, previous[i])
		}
		if shift++; 2*errors <= n {
			previous, previousErrors, errors, scale, shift = before, errors, n+1-errors, discrepancy, 1
		}
	}
	return locator, errors
}

// search gives the powers of x at which the codeword is wrong.
func search(locator []byte, found []int) []int {
	var values [order]byte
	for i, c := range locator {
		if c == 0 {
			continue
		}
		term, step := logarithm[c], root(-i)
		for place := range values {
			values[place] ^= power[term%1024]
			term += step
			term -= order * ((term + 1) >> 8) // Modulo 255, with no branch.
		}
	}
	for place, v := range &values {
		if v == 0 {
			found = append(found, place)
		}
	}
	return found
}

// repair is given the codeword modulo the generator. The errors' values are by Forney's formula.
func (b *Block) repair(codeword int, remainder *[paritySymbols]byte) (errors int, ok bool) {
	s := syndromesOf(remainder)
	locator, errors := locate(&s)
	if errors > MaxErrors {
		return 0, false
	}
	places := search(locator[:errors+1], make([]int, 0, MaxErrors))
	if len(places) != errors {
		return 0, false
	}
	var evaluator, derivative polynomial
	for i := range errors {
		for j := range i + 1 {
			evaluator[i] ^= multiply(locator[j], s[i-j])
		}
		if i%2 == 0 {
			derivative[i] = locator[i+1]
		}
	}
	for _, place := range places {
		x := root(-place)
		value := multiply(divide(at(evaluator[:errors], x), at(derivative[:errors], x)), power[root(place*(1-firstRoot))])
		b[(order-1-place)*Interleave+codeword] ^= toDual[value]
	}
	return errors, true
}
