package teams

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strings"

	"github.com/satchel/satchel/bot"
)

// Group returns the directory group behind a channel's team, which is how Microsoft Graph names the
// team. Most activities leave it out, and then the connector is asked.
func (a *Adapter) Group(ctx context.Context, channel bot.Ref) (string, error) {
	if channel.Group != "" {
		return channel.Group, nil
	}
	service, err := a.serviceOf(channel)
	if err != nil {
		return "", fmt.Errorf("teams: %w", err)
	}
	address := strings.TrimSuffix(channel.ServiceURL, "/") + "/v3/teams/" + url.PathEscape(channel.Team)
	var team struct{ AADGroupID string }
	err = retry(ctx, mayPass, func() error { return a.request(ctx, service, http.MethodGet, address, nil, &team) })
	if err == nil && team.AADGroupID == "" {
		err = errors.New("the connector named no group")
	}
	if err != nil {
		return "", fmt.Errorf("teams: looking up a team: %w", err)
	}
	return team.AADGroupID, nil
}
