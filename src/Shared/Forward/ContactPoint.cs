using EitCluster.Geometry;

namespace EitCluster.Forward;

/// <summary>A small part of an electrode's surface, for meshes that do not follow the electrodes.</summary>
/// <param name="Measure">Its length or area.</param>
/// <param name="Impedance">The contact impedance z there.</param>
internal readonly record struct ContactPoint(int Electrode, Point Place, double Measure, double Impedance);
