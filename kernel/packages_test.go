package kernel_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/walkbook/walkbook/kernel"
	"github.com/walkbook/walkbook/kernel/testdata/fares"
	"github.com/walkbook/walkbook/stdlib"
)

const faresPath = "github.com/walkbook/walkbook/kernel/testdata/fares"

func TestHostValuesSatisfySealedInterfaces(t *testing.T) {
	for name, packages := range map[string]*stdlib.Catalogue{"by reflection": nil, "linked": cellPackages} {
		t.Run(name, func(t *testing.T) {
			k := newKernel(t, kernel.Options{Packages: packages})
			// One value comes before the interface that it satisfies, and one after.
			for _, v := range []struct {
				name  string
				value any
			}{{"single", fares.Single{Zones: 1}}, {"total", fares.Total}, {"pass", fares.Issue()}} {
				if err := k.Set(v.name, v.value); err != nil {
					t.Fatal(err)
				}
			}
			if got := value(t, k, "total(single, &single, pass)"); got != 260+260+890 {
				t.Errorf("got %v", got)
			}
			for _, code := range []string{"total(*pass)", "type fake struct{}; func (fake) pence() int { return 0 }; total(fake{})", "single.pence()"} {
				if _, err := execute(k, code); !strings.Contains(fmt.Sprint(err), "pence") {
					t.Errorf("%s: %v", code, err)
				}
			}
		})
	}
}

func TestOnlyAKernelThatIsGivenPackagesHasThem(t *testing.T) {
	code := fmt.Sprintf("import %q", faresPath)
	value(t, newKernel(t, kernel.Options{Packages: cellPackages}), code)
	for want, opts := range map[string]kernel.Options{
		"walkbook build --source CLONE --with " + faresPath: {},
		"not allowed": {Packages: cellPackages, Allow: func(path string) bool { return path != faresPath }},
	} {
		if _, err := execute(newKernel(t, opts), code); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestEmbeddingSatisfiesASealedInterface(t *testing.T) {
	code := fmt.Sprintf(`import %q
		type named struct{ name string; fares.Single }
		type shared struct{ *fares.Single }
		type wrapped struct{ fares.Ticket }
		fares.Total(named{"a", fares.Single{1}}, &named{}, shared{&fares.Single{2}}, wrapped{fares.Single{3}})`, faresPath)
	if got := value(t, newKernel(t, kernel.Options{Packages: cellPackages}), code); got != 260+200+320+380 {
		t.Errorf("got %v", got)
	}
}
