namespace Cnm;

/// <summary>Which network is trained, and how.</summary>
public enum Recipe
{
    /// <summary>A CNM with a covariance encoder, a guide and a field anchored on it: minutes on one core.</summary>
    Fast,

    /// <summary>The CNM with its published architecture and loss: a token encoder, and no guide.</summary>
    Paper,

    /// <summary>The DA-MUSIC baseline.</summary>
    DaMusic,

    /// <summary>The GridCNN baseline.</summary>
    GridCnn,
}
