using Microsoft.Playwright;

namespace Cnm.Serving.Tests;

public sealed class PageTests : ServerFixture
{
    [SkippableFact]
    public async Task The_page_draws_simulated_and_chosen_captures_and_shows_errors_as_text()
    {
        await StartAsync();
        await Browser.VisitAsync(Http.BaseAddress.AbsoluteUri, async page =>
        {
            await page.GetByText("Serving general").WaitForAsync();
            await page.ClickAsync("#simulate");
            await page.GetByText("The truth is").WaitForAsync();
            Assert.Equal(2, await page.Locator("polyline").CountAsync());

            await page.SetInputFilesAsync("#file", CapturePath);
            await page.GetByText("capture.npz: cnm finds").WaitForAsync();
            await page.FillAsync("#sources", "4");
            await page.PressAsync("#sources", "Tab");
            await page.Locator("#warnings li").GetByText("fewer sources").WaitForAsync();

            await page.FillAsync("#sources", "");
            await page.FillAsync("#options", "channels=0:3&explain");
            await page.PressAsync("#options", "Tab");
            await page.GetByText("capture.npz: likelihood finds").WaitForAsync();
            Assert.Contains("±", await page.TextContentAsync("#angles"));
            Assert.Contains("effects", await page.TextContentAsync("#explanation"));
            Assert.Equal(1, await page.Locator("polyline").CountAsync());

            await page.CheckAsync("#elevation");
            await page.Locator("#error").GetByText("is a line").WaitForAsync();
            await page.FillAsync("#options", "");
            await page.ClickAsync("#simulate");
            await page.Locator("#sky").WaitForAsync();
            Assert.Contains("at elevation", await page.TextContentAsync("#angles"));
            Assert.NotEqual(0, await page.Locator("circle").CountAsync());

            var markup = new FilePayload
            {
                Name = "bad.csv",
                MimeType = "text/csv",
                Buffer = "1,2\n3,<b>x</b>\n5,6"u8.ToArray(),
            };
            await page.SetInputFilesAsync("#file", markup);
            await page.Locator("#error").GetByText("'<b>x</b>' is not a number").WaitForAsync();
        });
    }
}
