using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using System.Numerics;

namespace Cnm.Cli.Options;

/// <summary>Options that mean the same in every command.</summary>
internal static class CommonOptions
{
    public const string MethodNames =
        "cnm, likelihood, cnm-music, cnm-mvdr, bartlett, mvdr, music, root-music, ss-music, esprit, mle, "
        + "wideband-mle, range-music, carrier-music, sbl, cnm-sbl, coarray-music, da-music, grid-cnn, "
        + "or for audio onsets.";

    public static Option<bool> Verbose { get; } =
        new("--verbose") { Description = "Show the details of an error.", Recursive = true };

    public static Option<int?> Threads { get; } =
        Positive<int>("--threads", "N", "The most cores to use. Default: all.", recursive: true);

    public static int ThreadCount(this ParseResult line) =>
        Math.Min(line.GetValue(Threads) ?? int.MaxValue, Environment.ProcessorCount);

    public static void AddAll(this Command command, params Option[] options) => Array.ForEach(options, command.Add);

    /// <summary>An option that takes a finite number above zero.</summary>
    public static Option<T?> Positive<T>(string name, string helpName, string description, bool recursive = false)
        where T : struct, INumber<T> =>
        new(name)
        {
            HelpName = helpName,
            Description = description,
            Recursive = recursive,
            CustomParser = result => ParsePositive<T>(name, result),
        };

    public static Option<string?> Text(string name, string helpName, string description) =>
        new(name) { HelpName = helpName, Description = description };

    public static Option<long> Seed(string description) =>
        new("--seed")
        {
            HelpName = "K",
            Description = description,
            DefaultValueFactory = _ => 1,
        };

    private static T? ParsePositive<T>(string name, ArgumentResult result)
        where T : struct, INumber<T>
    {
        string text = result.Tokens[0].Value;
        bool isNumber = T.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out T value);
        if (isNumber && value > T.Zero && T.IsFinite(value))
            return value;

        string kind = typeof(T) == typeof(double) ? "number" : "whole number";
        result.AddError($"{name} takes a {kind} above zero, not '{text}'.");
        return null;
    }
}
