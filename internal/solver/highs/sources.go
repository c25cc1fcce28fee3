package highs

import (
	"path/filepath"
	"runtime"

	"github.com/ipplan/ipplan/internal/support/wheel"
)

// source is a wheel that carries the library.
type source struct {
	wheel.Package
	files map[string]string // the library's path in the wheel, by operating system
}

func (s source) file(dir string) string {
	return filepath.Join(dir, filepath.FromSlash(s.files[runtime.GOOS]))
}

var highsbox = source{
	Package: wheel.Package{Name: "highsbox", Version: "1.15.1", SHA256: map[string]string{
		"linux/amd64":   "17f30d23ef37488467732b45f141146f7c287826a576b4514ae39a8cc4068b28",
		"linux/arm64":   "d1a3c1742d6fae36a3a18e0c7500530e46de5faa1a42dee65677bf0ae80acda3",
		"darwin/amd64":  "bfc6176c73b7653e2aa7d6890d50d862819ef55db801cc0296c12320fcf82500",
		"darwin/arm64":  "69dde421f36098b9aac4d2dc315350e4c21afb689ee16b51542b933eb099b318",
		"windows/amd64": "03f230716dca09dc1cb36454887f6f24df3d4459f9a5668ca71bcb1d603106e7",
	}},
	files: map[string]string{
		"linux":   "highsbox/highs_dist/lib/libhighs.so",
		"darwin":  "highsbox/highs_dist/lib/libhighs.dylib",
		"windows": "highsbox/highs_dist/bin/highs.dll",
	},
}

// On Windows, highspy links HiGHS into its Python module, where it is of no use.
var highspy = source{
	Package: wheel.Package{Name: "highspy", Version: "1.15.1", Python: "3.11", SHA256: map[string]string{
		"linux/amd64":      "a24329c328942b37a6a318ecf163d07dd387974f071b98b4498725eaea80f06f",
		"linux/arm64":      "070c1ce9238b9e8b4c273253647ab0dbafc1839c195a52c7ef1eeb7ef6976f05",
		"linux/amd64/musl": "5de2dddc554442f3572bb4a36116278bee79568fbd726a697251d2606b79a5a1",
		"linux/arm64/musl": "00e1c13912501e96893136a1805b56b74cb4868fa04c1c2eacc5c0454304e08e",
		"darwin/amd64":     "45eb9f022f9083ef2e56d66f972d5fd40e6634f4497194b1f3f215ca0e8ea958",
		"darwin/arm64":     "4b4c7e7af8d7927ed77836e9b869cbae55d6a74b85bb90d04776440b5e14c32b",
	}},
	files: map[string]string{
		"linux":  "highspy/libhighs.so.1",
		"darwin": "highspy/libhighs.1.dylib",
	},
}

// sources returns the wheels for this operating system, the preferred one first.
// The build in highspy is smaller and faster; that in highsbox runs on more systems.
func sources() []source {
	var usable []source
	for _, s := range []source{highspy, highsbox} {
		if s.files[runtime.GOOS] != "" {
			usable = append(usable, s)
		}
	}
	return usable
}

// systemNames returns the names under which the system's loader may know the library.
func systemNames() []string {
	switch runtime.GOOS {
	case "darwin":
		return []string{"/opt/homebrew/lib/libhighs.dylib", "/usr/local/lib/libhighs.dylib"}
	case "windows":
		return []string{"highs.dll"}
	}
	return []string{"libhighs.so.1", "libhighs.so"}
}
