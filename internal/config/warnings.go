package config

import "fmt"

// Warnings lists what is valid in the config, but often not what was meant.
func (c *Config) Warnings() (warnings []string) {
	warn := func(applies bool, format string, args ...any) {
		if applies {
			warnings = append(warnings, fmt.Sprintf(format, args...))
		}
	}
	for _, client := range c.Clients {
		warn(c.SignUp.Enabled && len(c.SignUp.AllowedDomains) == 0 && client.SignsUsersIn() && len(client.AllowedGroups) == 0,
			"anyone may sign up, and the client %s admits every account; set its allowed_groups, or sign_up.allowed_domains", client.ID)
	}
	warn(!c.Mail.Enabled, "there is no mail.smtp, so sign-up, password resets, invitations and email changes are off")
	warn(c.Mail.SMTP != nil && c.Mail.SMTP.TLS == NoTLS && !IsLoopback(c.Mail.SMTP.Host), "mail.smtp.tls is none, so links and the login cross the network unencrypted")
	warn(c.Issuer.HTTPS && c.Certificate == nil && len(c.TrustedProxies) == 0,
		"a proxy ends TLS, but there are no trusted_proxies, so all users share one IP address's limits")
	return warnings
}
