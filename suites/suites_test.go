package suites_test

import (
	"testing"

	_ "github.com/onsi/ginkgo/v2" // The ginkgo command passes its flags only to a test that imports it.

	"example.com/egse/cmd/cli"
	"example.com/egse/suites"
)

func TestAcceptance(t *testing.T) { cli.Test(t, suites.All()...) }
