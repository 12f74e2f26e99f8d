using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Cnm.Architecture.Tests;

/// <summary>
/// A layer is a folder of the core, with its subfolders. Public types all stand in the namespace Cnm, so a symbol
/// belongs to the layer of the file that declares it.
/// </summary>
public class LayerTests
{
    private const string Root = "(root)";

    /// <summary>Each uses only those before it.</summary>
    private static readonly string[] Stack =
    [
        Root,
        "Kernels",
        "Geometry",
        "Signals",
        "Classical",
        "Scenarios",
        "Networks",
        "Likelihood",
        "Estimation",
    ];

    /// <summary>These stand beside the stack, which uses none of them: no estimator knows the simulator.</summary>
    private static readonly Dictionary<string, string[]> Beside = new()
    {
        ["Audio"] = [Root, "Kernels", "Geometry", "Signals", "Classical", "Estimation"],
        ["Separation"] = [.. Stack.Except(["Networks"]), "Audio"],
        ["Tracking"] = [Root, "Geometry", "Signals", "Estimation"],
        ["Simulation"] = [Root, "Kernels", "Geometry", "Signals", "Scenarios"],
        ["Scoring"] = [Root, "Kernels", "Geometry", "Signals", "Scenarios", "Estimation", "Simulation"],
    };

    /// <summary>The layers whose internals each project may use. The likelihood's are for the core alone.</summary>
    private static readonly Dictionary<string, string[]> Friends = new()
    {
        ["Cnm.Cli"] = [Root, "Geometry", "Signals", "Scenarios", "Networks", "Estimation", "Scoring"],
        ["Cnm.IO"] = [Root, "Kernels", "Geometry", "Signals", "Estimation", "Tracking", "Audio", "Separation"],
        ["Cnm.ML"] = [Root, "Geometry", "Networks", "Estimation", "Scoring"],
        ["Cnm.ML.Trainers"] = [Root, "Geometry", "Scenarios", "Estimation"],
        ["Cnm.Onnx"] = [Root, "Kernels", "Signals"],
        ["Cnm.Reports"] = [.. Stack.Except(["Scenarios", "Likelihood"]), "Simulation", "Scoring"],
        ["Cnm.Server"] = [Root, "Geometry", "Scenarios", "Networks", "Estimation", "Simulation"],
        ["Cnm.Serving"] = [Root],
        ["Cnm.Silo"] = [Root, "Networks"],
        ["Cnm.Sweeps"] = [Root, "Geometry", "Signals", "Scenarios", "Networks", "Estimation", "Simulation", "Scoring"],
        ["Cnm.Training"] = [.. Stack.Except(["Likelihood"]), "Simulation", "Scoring"],
    };

    private static readonly CSharpCompilation Core = SourceProject.Core.Compile();
    private static readonly ISymbol[] CoreSymbols = [.. Declared(Core.Assembly.GlobalNamespace)];
    private static readonly ILookup<string, ISymbol> CoreSymbolsByName = CoreSymbols.ToLookup(symbol => symbol.Name);

    public static TheoryData<string> OtherProjects =>
        [.. SourceProject.All.Where(project => project != SourceProject.Core).Select(project => project.Name)];

    [Fact]
    public void Every_folder_of_the_core_is_a_known_layer()
    {
        IEnumerable<string> layers = SourceProject.Core.Files.Select(LayerOf).Distinct();

        Assert.Equal(Stack.Concat(Beside.Keys).Order(), layers.Order());
    }

    [Fact]
    public void Each_layer_uses_only_those_beneath_it() =>
        Report.AssertNone(SourceProject.Core.Files.SelectMany(file => UsesOfHigherLayers(Core, file)));

    [Theory]
    [MemberData(nameof(OtherProjects))]
    public void Another_project_uses_only_the_internals_that_are_meant_for_it(string name)
    {
        SourceProject project = SourceProject.All.Single(project => project.Name == name);
        Compilation compilation = project.Compile(Core.ToMetadataReference());

        Report.AssertNone(project.Files.SelectMany(file => UsesOfHiddenInternals(name, compilation, file)));
    }

    [Theory]
    [InlineData("Geometry/Planted.cs", "DoaEstimator", "Estimation")]
    [InlineData("Likelihood/Effects/Planted.cs", "Simulation.SceneTruth", "Simulation")]
    [InlineData("Planted.cs", "SensorArray", "Geometry")]
    public void A_planted_use_of_a_higher_layer_is_found_with_no_using_to_show_it(
        string path,
        string type,
        string layer
    )
    {
        SyntaxTree planted = Plant($"src/Cnm.Core/{path}", type);

        Assert.EndsWith(layer, Assert.Single(UsesOfHigherLayers(Core.AddSyntaxTrees(planted), planted)));
    }

    [Fact]
    public void A_planted_use_of_the_likelihood_is_found_in_every_other_project()
    {
        ISymbol type = CoreSymbols.First(symbol =>
            symbol is ITypeSymbol && IsInternal(symbol) && LayerOf(symbol) == "Likelihood"
        );
        SyntaxTree planted = Plant("Planted.cs", type.ToDisplayString());

        foreach (SourceProject project in SourceProject.All.Where(project => project != SourceProject.Core))
        {
            Compilation compilation = project.Compile(Core.ToMetadataReference()).AddSyntaxTrees(planted);
            Assert.NotEmpty(UsesOfHiddenInternals(project.Name, compilation, planted));
        }
    }

    private static SyntaxTree Plant(string path, string type) =>
        CSharpSyntaxTree.ParseText($"namespace Cnm; class Planted {{ {type} field; }}", path: Repository.PathOf(path));

    private static IEnumerable<string> UsesOfHigherLayers(Compilation compilation, SyntaxTree file)
    {
        // To reach a member of a higher layer, some file must name its type, unless it is an extension method.
        string layer = LayerOf(file);
        return Uses(compilation, file, symbol => IsTypeOrExtension(symbol) && !MayUse(layer, LayerOf(symbol)));
    }

    private static IEnumerable<string> UsesOfHiddenInternals(string project, Compilation compilation, SyntaxTree file)
    {
        string[] allowed = Friends.GetValueOrDefault(project, []);
        return Uses(compilation, file, symbol => IsInternal(symbol) && !allowed.Contains(LayerOf(symbol)));
    }

    /// <summary>Where a file names a forbidden symbol of the core.</summary>
    private static IEnumerable<string> Uses(Compilation compilation, SyntaxTree file, Func<ISymbol, bool> isForbidden)
    {
        // Binding is slow, so only names that are spelt like a forbidden one are bound.
        SemanticModel model = compilation.GetSemanticModel(file);
        foreach (SimpleNameSyntax name in file.GetRoot().DescendantNodes().OfType<SimpleNameSyntax>())
        {
            if (!CoreSymbolsByName[name.Identifier.Text].Any(isForbidden))
                continue;

            // A call with an argument of an unresolved type has only candidates.
            SymbolInfo bound = model.GetSymbolInfo(name);
            ISymbol symbol = bound.Symbol ?? bound.CandidateSymbols.FirstOrDefault();
            if (symbol is not null && IsOfCore(symbol) && isForbidden(symbol))
                yield return $"{SourceProject.Place(name)} uses {symbol} of the layer {LayerOf(symbol)}";
        }
    }

    private static bool MayUse(string user, string used)
    {
        if (user == used)
            return true;
        if (Beside.TryGetValue(user, out string[] allowed))
            return allowed.Contains(used);
        return Stack.TakeWhile(layer => layer != user).Contains(used);
    }

    private static string LayerOf(SyntaxTree file) => SourceProject.Core.FoldersOf(file).FirstOrDefault(Root);

    private static string LayerOf(ISymbol symbol) => LayerOf(symbol.Locations[0].SourceTree);

    private static bool IsOfCore(ISymbol symbol) =>
        symbol is not INamespaceSymbol
        && symbol.Locations is [{ SourceTree: { } file }, ..]
        && Core.ContainsSyntaxTree(file);

    private static bool IsTypeOrExtension(ISymbol symbol) =>
        symbol is ITypeSymbol or IMethodSymbol { IsExtensionMethod: true };

    private static bool IsInternal(ISymbol symbol) =>
        symbol.DeclaredAccessibility == Accessibility.Internal
        || (symbol.ContainingType is { } type && IsInternal(type));

    /// <summary>The types and members that another file could name.</summary>
    private static IEnumerable<ISymbol> Declared(INamespaceOrTypeSymbol container)
    {
        ISymbol[] members =
        [
            .. container.GetMembers().Where(member => member.DeclaredAccessibility != Accessibility.Private),
        ];
        return members.Where(IsOfCore).Concat(members.OfType<INamespaceOrTypeSymbol>().SelectMany(Declared));
    }
}
