package reedsolomon

// The field and the code, from CCSDS 101.0-B.
const (
	fieldPolynomial = 0x187
	order           = 255
	rootStep        = 11 // The generator's roots are α^(11 j), for j from firstRoot.
	firstRoot       = 112
	dualBase        = 117 // Symbols are sent in the basis that is dual to the powers of α^117.
)

var (
	// power is long enough for a sum of two logarithms. Past that it is 0, so that logZero needs no test.
	power     [1024]byte
	logarithm [256]uint16

	toDual, fromDual [256]byte
)

const logZero = 511

func multiply(a, b byte) byte { return power[(logarithm[a]+logarithm[b])%1024] }
func divide(a, b byte) byte   { return power[(logarithm[a]+order-logarithm[b])%1024] }

// root is the logarithm of α^(11 n).
func root(n int) uint16 { return uint16(rootStep * (n%order + order) % order) }

func trace(z byte) (sum byte) {
	for range 8 {
		sum, z = sum^z, multiply(z, z)
	}
	return sum
}

func buildField() {
	logarithm[0] = logZero
	for i, x := 0, 1; i < order; i++ {
		power[i], power[i+order], logarithm[x] = byte(x), byte(x), uint16(i)
		if x <<= 1; x > 0xFF {
			x ^= fieldPolynomial
		}
	}
	for z := range 256 {
		for j := range 8 {
			toDual[z] |= trace(multiply(byte(z), power[dualBase*j%order])) << (7 - j)
		}
		fromDual[toDual[z]] = byte(z)
	}
}
