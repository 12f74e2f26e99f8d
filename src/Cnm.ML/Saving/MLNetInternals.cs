using System.Runtime.CompilerServices;
using Cnm.ML;
using Cnm.ML.Saving;
using Microsoft.ML.Runtime;

[assembly: IgnoresAccessChecksTo("Microsoft.ML.Core")]
[assembly: LoadableClass(
    typeof(DirectionsTransformer),
    typeof(MLNetInternals),
    null,
    typeof(SignatureLoadModel),
    "Directions of arrival",
    MLNetInternals.LoaderName
)]

namespace Cnm.ML.Saving
{
    /// <summary>
    /// All that needs ML.NET's internals: it has no public way to save a third-party transformer, or to describe a
    /// column before Fit. The saved model names this assembly, so a fresh process loads it with no
    /// registration.
    /// </summary>
    internal static class MLNetInternals
    {
        public const string LoaderName = "CnmDirections";

        private const string ModelStream = "model.cnm";
        private const uint Version1 = 0x00010001;
        private const uint Version2 = 0x00010002;

        // Format: one string, the JSON of SavedSettings; and if there is a model, a stream that holds its .cnm file.
        // Version 2 may ask for elevations or signals. A transformer is written in the oldest version that holds it.
        public static void Save(ModelSaveContext context, SavedSettings settings, CnmModel? model)
        {
            context.CheckAtModel();
            context.SetVersionInfo(InfoOf(settings.NeedsVersion2() ? Version2 : Version1));
            context.Writer.Write(settings.ToJson());
            if (model is not null)
                context.SaveBinaryStream(ModelStream, writer => model.Save(writer.BaseStream));
        }

        public static SchemaShape.Column ShapeOf(string name, DataViewType type, SchemaShape? annotations = null)
        {
            var vector = type as VectorDataViewType;
            SchemaShape.Column.VectorKind kind = vector switch
            {
                null => SchemaShape.Column.VectorKind.Scalar,
                { IsKnownSize: true } => SchemaShape.Column.VectorKind.Vector,
                _ => SchemaShape.Column.VectorKind.VariableVector,
            };
            return new SchemaShape.Column(name, kind, vector?.ItemType ?? type, isKey: false, annotations);
        }

        // ML.NET finds this by its name and parameters.
        internal static DirectionsTransformer Create(IHostEnvironment _, ModelLoadContext context)
        {
            context.CheckAtModel(InfoOf(Version2));
            string settings = context.Reader.ReadString();
            CnmModel? model = null;
            context.TryLoadBinaryStream(ModelStream, reader => model = CnmModel.Load(reader.BaseStream));
            return SavedSettings.Parse(settings).Restore(model);
        }

        private static VersionInfo InfoOf(uint version) =>
            new(
                modelSignature: "CNMDIRNS",
                verWrittenCur: version,
                verReadableCur: version,
                verWeCanReadBack: Version1,
                loaderAssemblyName: typeof(MLNetInternals).Assembly.GetName().Name,
                loaderSignature: LoaderName
            );
    }
}

namespace System.Runtime.CompilerServices
{
    /// <summary>The runtime honours this by its name.</summary>
    [AttributeUsage(AttributeTargets.Assembly)]
    internal sealed class IgnoresAccessChecksToAttribute(string assemblyName) : Attribute
    {
        public string AssemblyName => assemblyName;
    }
}
