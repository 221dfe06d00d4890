package exe

import (
	"bytes"
	"cmp"
	"debug/pe"
	"encoding/xml"
	"io"
	"strings"
)

// Look is what Windows shows of a program, and how it starts it. The zero value is a console program that says nothing of itself.
type Look struct {
	// Window says that the program has windows of its own, and no console.
	Window bool
	// Icon is an .ico file, or nil.
	Icon                                       []byte
	Description, Product, Publisher, Copyright string
	FileVersion, ProductVersion                Version
	// Rights is a level that a manifest can request beyond the user's own, or "".
	Rights string
}

// LookOf reads that of a Windows program. For any other file it is the zero value.
func LookOf(file io.ReaderAt) (look Look, err error) {
	r, err := readResources(file)
	if err != nil {
		return look, err
	}
	if versions := r.ofType(resourceVersion); len(versions) > 0 {
		look = parseVersionResource(versions[0].data)
	}
	look.Window, look.Icon = r.subsystem == pe.IMAGE_SUBSYSTEM_WINDOWS_GUI, r.icon()
	const ofTheProcess = 1
	for _, manifest := range r.ofType(resourceManifest) {
		if manifest.id == ofTheProcess {
			look.Rights = requestedRights(manifest.data)
		}
	}
	return look, nil
}

// Over returns the look, with that of a program for whatever it leaves unsaid.
func (l Look) Over(program Look) Look {
	program.Window = program.Window || l.Window
	program.Publisher = cmp.Or(l.Publisher, program.Publisher)
	if l.Icon != nil {
		program.Icon = l.Icon
	}
	// A clone asks for the version that its source had from this program, and must not lose the file's own by that.
	if asked := l.ProductVersion.String(); asked != "" && asked != program.ProductVersion.String() {
		program.FileVersion, program.ProductVersion = l.FileVersion, l.ProductVersion
	}
	return program
}

// Titled returns the look with an archive's title, if there is one, for its names.
func (l Look) Titled(title string) Look {
	l.Description, l.Product = cmp.Or(title, l.Description), cmp.Or(title, l.Product)
	return l
}

func requestedRights(manifest []byte) string {
	// What matters here is ASCII, so without its zeros and its mark UTF-16 reads as UTF-8 does.
	manifest = bytes.ToValidUTF8(bytes.ReplaceAll(manifest, []byte{0}, nil), nil)
	decoder := xml.NewDecoder(bytes.NewReader(manifest))
	decoder.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil }
	var assembly struct {
		Requested struct {
			Level string `xml:"level,attr"`
		} `xml:"trustInfo>security>requestedPrivileges>requestedExecutionLevel"`
	}
	_ = decoder.Decode(&assembly) // what came before a fault still counts
	for _, level := range []string{"highestAvailable", "requireAdministrator"} {
		if strings.EqualFold(assembly.Requested.Level, level) {
			return level
		}
	}
	return ""
}

// manifest always names a level. Without one, Windows takes a file named like setup.exe for an old installer,
// which it would run as an administrator, or ask about afterwards. The GUID is that of Windows 10 and 11.
func (l Look) manifest() []byte {
	text := `<assembly xmlns="urn:schemas-microsoft-com:asm.v1" manifestVersion="1.0">` +
		`<trustInfo xmlns="urn:schemas-microsoft-com:asm.v3"><security><requestedPrivileges>` +
		`<requestedExecutionLevel level="` + cmp.Or(l.Rights, "asInvoker") + `" uiAccess="false"/></requestedPrivileges></security></trustInfo>` +
		`<compatibility xmlns="urn:schemas-microsoft-com:compatibility.v1"><application>` +
		`<supportedOS Id="{8e0f7a12-bfb3-4fe8-b9a5-48fd50a15a9a}"/></application></compatibility>`
	if l.Window {
		text += windowManifest
	}
	return []byte(text + `</assembly>`)
}

// windowManifest asks for controls in the system's present style, drawn at the scale of each screen. Before Windows 10 1703,
// which does not scale a dialog by itself, they are drawn at that of the main screen.
const windowManifest = `<dependency><dependentAssembly><assemblyIdentity type="win32" name="Microsoft.Windows.Common-Controls" ` +
	`version="6.0.0.0" processorArchitecture="*" publicKeyToken="6595b64144ccf1df" language="*"/></dependentAssembly></dependency>` +
	`<application xmlns="urn:schemas-microsoft-com:asm.v3"><windowsSettings>` +
	`<dpiAware xmlns="http://schemas.microsoft.com/SMI/2005/WindowsSettings">true</dpiAware>` +
	`<dpiAwareness xmlns="http://schemas.microsoft.com/SMI/2016/WindowsSettings">PerMonitorV2, system</dpiAwareness>` +
	`</windowsSettings></application>`
