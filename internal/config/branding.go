package config

import (
	"encoding/hex"
	"path/filepath"
	"strings"
)

const maxLogoSize = 512 << 10

var logoTypes = map[string]string{
	".svg": "image/svg+xml", ".png": "image/png", ".jpg": "image/jpeg", ".jpeg": "image/jpeg", ".webp": "image/webp",
}

func readBranding(s *section) Branding {
	branding := Branding{Name: readName(s.get("name"), "Lintel"), AccentColor: readColor(s.get("accent_color"))}
	if logo := s.get("logo"); logo.set() {
		path := logo.text("")
		if branding.LogoType = logoTypes[strings.ToLower(filepath.Ext(path))]; branding.LogoType == "" || strings.Contains(path, "://") {
			logo.fail("must be the path of an SVG, PNG, JPEG or WebP file")
		} else if branding.Logo = logo.readFile(path); len(branding.Logo) > maxLogoSize {
			logo.fail("is larger than %d KB; use a smaller image", maxLogoSize>>10)
		}
	}
	return branding
}

func readName(v value, fallback string) string {
	name := strings.Join(strings.Fields(v.text(fallback)), " ")
	if v.set() && (name == "" || len(name) > 200) {
		v.fail("must be a name of 1 to 200 characters")
	}
	return name
}

func readColor(v value) [3]byte {
	digits := strings.TrimPrefix(v.text("#2557d6"), "#")
	if len(digits) == 3 {
		digits = string([]byte{digits[0], digits[0], digits[1], digits[1], digits[2], digits[2]})
	}
	rgb, err := hex.DecodeString(digits)
	// Without quotes, YAML takes the colour for a comment and leaves no value.
	if err != nil || len(rgb) != 3 || v.written && !v.set() {
		v.fail(`must be a hex colour in quotes, such as "#2557d6"`)
		return [3]byte{}
	}
	return [3]byte(rgb)
}
