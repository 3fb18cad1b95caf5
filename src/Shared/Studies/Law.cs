namespace EitCluster.Studies;

/// <summary>The probability law of a pixel's conductivity σ (σ itself, not its offset from the background).</summary>
internal abstract record Law;

internal sealed record ConstantLaw(double Value) : Law;

/// <summary>σ is uniform on [Min, Max], with Min below Max.</summary>
internal sealed record UniformLaw(double Min, double Max) : Law;

/// <summary>ln σ is normal, with mean Mu and standard deviation Sigma above 0.</summary>
internal sealed record LogNormalLaw(double Mu, double Sigma) : Law;

/// <summary>A conductivity that varies inside its pixel, through a Karhunen–Loève expansion.</summary>
internal abstract record FieldLaw(Covariance Covariance) : Law;

/// <summary>σ(x) = Mean + Sd·Σ √λₖ φₖ(x) ξₖ, with independent uniform ξₖ of mean 0 and variance 1.</summary>
internal sealed record UniformFieldLaw(double Mean, double Sd, Covariance Covariance) : FieldLaw(Covariance);

/// <summary>ln σ(x) = Mu + Sigma·Σ √λₖ φₖ(x) ξₖ, with independent standard normal ξₖ.</summary>
internal sealed record LogNormalFieldLaw(double Mu, double Sigma, Covariance Covariance) : FieldLaw(Covariance);
