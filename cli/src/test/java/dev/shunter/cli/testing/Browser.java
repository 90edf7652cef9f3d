package dev.shunter.cli.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.openqa.selenium.By;
import org.openqa.selenium.OutputType;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;
import org.openqa.selenium.logging.LogEntry;
import org.openqa.selenium.logging.LogType;

/** Headless Chromium, found on the PATH, that can reach no host but this one. */
public final class Browser implements AutoCloseable {
    private final ChromeDriver driver;

    public Browser() {
        ChromeOptions options = new ChromeOptions()
                .setBinary(onPath("chromium"))
                .addArguments(
                        "--headless",
                        "--disable-gpu",
                        "--disable-quic",
                        "--no-first-run",
                        "--disable-background-networking",
                        "--disable-component-update",
                        "--disable-sync",
                        "--hide-scrollbars",
                        "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost");
        if (System.getProperty("user.name").equals("root")) {
            options.addArguments("--no-sandbox");
        }
        // The cluster's certificate is its own.
        options.setAcceptInsecureCerts(true);
        options.setCapability("goog:loggingPrefs", Map.of(LogType.BROWSER, "ALL"));
        driver = new ChromeDriver(
                new ChromeDriverService.Builder()
                        .usingDriverExecutable(onPath("chromedriver"))
                        .build(),
                options);
        resize(1280, 900);
    }

    public void open(String address) {
        driver.get(address);
    }

    /** Opens a further tab with a copy of this one's storage, as the browser's Duplicate does. Stays in this tab. */
    public void duplicateTab() {
        script("window.open(location.href)");
    }

    public void switchTab() {
        String present = driver.getWindowHandle();
        driver.switchTo()
                .window(driver.getWindowHandles().stream()
                        .filter(tab -> !tab.equals(present))
                        .findFirst()
                        .orElseThrow());
    }

    public void setOffline(boolean offline) {
        driver.executeCdpCommand("Network.enable", Map.of());
        driver.executeCdpCommand(
                "Network.emulateNetworkConditions",
                Map.of("offline", offline, "latency", 0, "downloadThroughput", -1, "uploadThroughput", -1));
    }

    public WebElement find(String selector) {
        return driver.findElement(By.cssSelector(selector));
    }

    /** Read in one step, since a live page replaces its elements. Empty if there is no such element. */
    public String text(String selector) {
        return (String) script("return document.querySelector(arguments[0])?.innerText ?? ''", selector);
    }

    /** Clicks the button with this label in the first match that also has this text. It is found and clicked in one step. */
    public void press(String selector, String text, String label) {
        await().pollInSameThread().until(() -> (Boolean) script("""
const place = [...document.querySelectorAll(arguments[0])].find(each => each.innerText.includes(arguments[1]));
const button = [...place?.querySelectorAll('button') ?? []].find(each => each.innerText === arguments[2]);
button?.click();
return Boolean(button);""", selector, text, label));
    }

    public void shows(String selector, String text) {
        await().pollInSameThread()
                .untilAsserted(() -> assertThat(text(selector)).contains(text));
    }

    public void lacks(String selector, String text) {
        await().pollInSameThread()
                .untilAsserted(() -> assertThat(text(selector)).doesNotContain(text));
    }

    public void until(String condition) {
        await().pollInSameThread().alias(condition).until(() -> (Boolean) script("return Boolean(" + condition + ")"));
    }

    public Object script(String script, Object... arguments) {
        return driver.executeScript(script, arguments);
    }

    public List<String> consoleErrors() {
        return driver.manage().logs().get(LogType.BROWSER).getAll().stream()
                .filter(entry -> entry.getLevel().getName().equals("SEVERE"))
                .map(LogEntry::getMessage)
                .toList();
    }

    /** Saves the whole page at this width in target/screenshots, and checks that it needs no sideways scrolling. */
    public void screenshot(String name, int width) throws IOException {
        resize(width, 600);
        until("document.documentElement.scrollWidth <= " + width);
        resize(width, ((Number) script("return document.documentElement.scrollHeight")).intValue());
        Files.write(
                Files.createDirectories(Path.of("target/screenshots")).resolve(name + ".png"),
                driver.getScreenshotAs(OutputType.BYTES));
    }

    /** Wide and narrow, light and dark. */
    public void screenshots(String name) throws IOException {
        for (String scheme : List.of("dark", "light")) {
            driver.executeCdpCommand(
                    "Emulation.setEmulatedMedia",
                    Map.of("features", List.of(Map.of("name", "prefers-color-scheme", "value", scheme))));
            screenshot(name + "-390-" + scheme, 390);
            screenshot(name + "-1280-" + scheme, 1280);
        }
    }

    public void resize(int width, int height) {
        driver.executeCdpCommand(
                "Emulation.setDeviceMetricsOverride",
                Map.of("width", width, "height", height, "deviceScaleFactor", 1, "mobile", false));
        driver.executeAsyncScript("requestAnimationFrame(() => requestAnimationFrame(arguments[0]))");
    }

    private static File onPath(String program) {
        return Pattern.compile(File.pathSeparator)
                .splitAsStream(System.getenv("PATH"))
                .map(directory -> new File(directory, program))
                .filter(File::canExecute)
                .findFirst()
                .orElseThrow(() -> new IllegalStateException(program + " is not on the PATH"));
    }

    @Override
    public void close() {
        driver.quit();
    }
}
