using System.Globalization;
using Cnm.Server;
using Cnm.Server.Live;
using Microsoft.AspNetCore.Builder;
using Microsoft.Playwright;

namespace Cnm.Serving.Tests;

public class LivePageTests
{
    private const string AnyPort = "http://127.0.0.1:0";

    [SkippableFact]
    public async Task The_command_shows_its_simulated_sources_live_and_stops_cleanly()
    {
        using var command = Background.Cnm("track", "demo", "--window", "256", "--urls", AnyPort);
        command.Printed("The live page is at ");
        string url = command.Log.Split("The live page is at ")[1].Split('\n')[0];

        await Browser.VisitAsync(url, async page =>
        {
            await page.Locator("#tracks tr").Nth(1).WaitForAsync();
            string status = await page.TextContentAsync("#status");
            await page.WaitForFunctionAsync("old => document.getElementById('status').textContent !== old", status);
            Assert.InRange(await page.Locator("#compass .needle").CountAsync(), 2, 3);
        });

        Assert.Equal(0, command.Terminate());
    }

    [SkippableFact]
    public async Task The_page_asks_for_its_key_points_needles_at_bearings_and_shows_warnings_as_text()
    {
        var history = new TrackHistory();
        history.Add(new TrackedWindow(0, [new Track(1, 179, 1)], ["<b>bold</b>"]));
        history.Add(new TrackedWindow(1, [new Track(1, -179, 1)], []));
        history.Add(
            new TrackedWindow(2, [new Track(1, -178, 1), new Track(2, 90, 1) { State = TrackState.Coasting }], [])
        );
        history.End();
        await using WebApplication app = LivePage.Build(new ServerOptions { Urls = AnyPort, ApiKey = "key" }, history);
        await app.StartAsync();

        await Browser.VisitAsync(app.Urls.Single(), async page =>
        {
            await page.GetByText("Enter the API key.").WaitForAsync();
            await page.FillAsync("#key", "key");
            await page.GetByText("Window 2. The source has ended.").WaitForAsync();

            ILocator toTheRight = page.Locator("#compass .needle.predicted");
            Assert.Equal(175, double.Parse(await toTheRight.GetAttributeAsync("x2"), CultureInfo.InvariantCulture), 6);
            string wrapped = await page.Locator("#history .seen").First.GetAttributeAsync("d");
            Assert.Equal(2, wrapped.Count(letter => letter == 'M'));
            Assert.Equal("Window 0: <b>bold</b>", await page.TextContentAsync("#warnings li"));
        });
    }

    [Fact]
    public void The_page_stays_on_loopback_unless_it_has_a_key() =>
        Scenes.AssertRefused("API key", () =>
            LivePage.Build(new ServerOptions { Urls = "http://0.0.0.0:0" }, new TrackHistory())
        );
}
