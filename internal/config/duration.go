package config

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"
)

const (
	day         = 24 * time.Hour
	maxDuration = 3650 * day
)

var daysOrWeeks = regexp.MustCompile(`\d+(\.\d+)?[dw]`)

// ParseDuration is time.ParseDuration with days and weeks.
func ParseDuration(text string) (time.Duration, error) {
	d, err := time.ParseDuration(daysOrWeeks.ReplaceAllStringFunc(strings.ReplaceAll(text, " ", ""), func(part string) string {
		days, _ := strconv.ParseFloat(part[:len(part)-1], 64)
		if strings.HasSuffix(part, "w") {
			days *= 7
		}
		return fmt.Sprintf("%fh", 24*days)
	}))
	if err != nil {
		return 0, errors.New("must be a number with a unit, such as 30s, 15m, 12h or 30d")
	}
	return d, nil
}

func (v value) duration(fallback, least time.Duration) time.Duration {
	if !v.set() {
		return fallback
	}
	switch d, err := ParseDuration(v.text("")); {
	case err != nil:
		v.fail("%v", err)
	case d < least || d > maxDuration:
		v.fail("must be from %v to %dd", least, maxDuration/day)
	default:
		return d
	}
	return fallback
}
